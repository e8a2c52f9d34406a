namespace CsgmDsl.Preparation;

/// <summary>The tuning numbers of the presolve and of the scaling of a program. They decide no claim.</summary>
internal static class PreparationSettings
{
    /// <summary>For <see cref="Presolve"/>.</summary>
    public static class Presolving
    {
        /// <summary>A row is left to the caller's test of feasibility if it is missed by no more than this share of its terms.</summary>
        public const double Excusable = 1e-9;

        /// <summary>
        /// Each pass follows chains of fixed variables forwards to their ends, so more are needed only for chains that run backwards.
        /// </summary>
        public const int MaxPasses = 8;
    }

    /// <summary>For <see cref="Equilibration"/>.</summary>
    public static class Scaling
    {
        public const int MaxPasses = 3;

        /// <summary>Passes end once no scale changes by more than this factor.</summary>
        public const double Settled = 1.5;

        /// <summary>Scales stay within this power of two either way, so that their products cannot overflow.</summary>
        public const int MaxExponent = 300;

        /// <summary>
        /// If a first pass finds every column's scale within this factor of 1, the user's units are taken to be sensible.
        /// </summary>
        public const double Tame = 16;

        /// <summary>Beside offsets or bounds of ordinary size, one under this tells nothing of a scale.</summary>
        public const double Noise = 1e-11;

        /// <summary>A bound this large stands for none.</summary>
        public const double Boundless = 1e18;
    }

    /// <summary>For <see cref="GeometricScaling"/>.</summary>
    public static class Geometric
    {
        /// <summary>Sweeps end once no exponent changes by more than this.</summary>
        public const double Settled = 0.2;

        /// <summary>The entries that the sweeps may visit in all, beyond the first few.</summary>
        public const int Effort = 200_000;

        public const int LeastSweeps = 3;

        public const int MaxSweeps = 100;

        /// <summary>
        /// An offset, a cost or a bound tells less of a scale than a coefficient does, since it may be anything up to the size that it
        /// suggests.
        /// </summary>
        public const double DataWeight = 0.5;
    }

    /// <summary>For <see cref="IterateScaling"/>.</summary>
    public static class Rescaling
    {
        /// <summary>If no unit changes by this factor, another run would end as the last did.</summary>
        public const double LeastChange = 16;
    }

    /// <summary>For <see cref="FarLimits"/>.</summary>
    public static class Far
    {
        /// <summary>A limit is far if no need and no nearer limit comes within this power of two of its distance.</summary>
        public const int GapExponent = 14;

        /// <summary>The same for an outer limit, which is left out only after a run with it has failed.</summary>
        public const int OuterGapExponent = 2;
    }
}
