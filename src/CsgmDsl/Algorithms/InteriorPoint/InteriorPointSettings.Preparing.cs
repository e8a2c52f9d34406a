namespace CsgmDsl.Algorithms.InteriorPoint;

internal sealed partial record InteriorPointSettings
{
    /// <summary>For <see cref="Presolve"/>.</summary>
    public static class Presolving
    {
        /// <summary>A row is left to the caller's test of feasibility if it is missed by no more than this share of its terms.</summary>
        public const double Excusable = 1e-9;

        /// <summary>Each pass follows chains of fixed variables forwards to their ends, so more are needed only for chains that run backwards.</summary>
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

        /// <summary>If a first pass finds every column's scale within this factor of 1, the user's units are taken to be sensible.</summary>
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

        /// <summary>An offset, a cost or a bound tells less of a scale than a coefficient does, since it may be anything up to the size that it suggests.</summary>
        public const double DataWeight = 0.5;
    }

    /// <summary>For <see cref="StartingPoint"/>.</summary>
    public static class Start
    {
        /// <summary>The share of the worst violation that is added to the mean slack, to give the distance from the boundary. It is the best on the public test sets.</summary>
        public const double MissShare = 0.1;

        /// <summary>The weight that keeps an element without bounds near zero, where nothing else settles it.</summary>
        public const double FreeWeight = 1e-6;

        /// <summary>The least distance from the boundary, for data that the least-squares solution fits exactly.</summary>
        public const double LeastShift = 1e-2;

        /// <summary>The share of the offsets under which the slacks show that the origin should move.</summary>
        public const double FarOff = 2e-3;

        /// <summary>Each further fit takes a factor of about the free weight off the error.</summary>
        public const int Refinements = 3;

        /// <summary>Slacks are real if a further fit leaves this share of them.</summary>
        public const double Persistent = 0.99;

        /// <summary>A slack or a cost beyond this is an outlier, such as a limit that is meant never to bind.</summary>
        public const double Remote = 1e4;

        /// <summary>No complementarity product starts further than this factor from the mean.</summary>
        public const double Spread = 100;

        /// <summary>The share of an interval's width by which the start stays inside it, if the usual shift does not fit.</summary>
        public const double Inset = 0.4;
    }

    /// <summary>For <see cref="ColumnScreening"/>.</summary>
    public static class Screening
    {
        /// <summary>With fewer such variables, or fewer entries for each, the whole problem is as quick.</summary>
        public const int LeastCandidates = 64;

        public const int LeastEntries = 16;

        /// <summary>The first working set, which doubles from round to round.</summary>
        public const int FirstBatch = 32;

        /// <summary>A working set of more than this share of the variables saves too little to go on.</summary>
        public const double LargestShare = 0.4;
    }
}
