namespace CsgmDsl.Methods.InteriorPoint;

internal sealed partial record InteriorPointSettings
{
    /// <summary>For <see cref="ActiveSet"/>.</summary>
    public static class Active
    {
        /// <summary>
        /// By itself, the method gives up after this many rounds in which its amendments have not fallen to <see cref="Dwindling"/> of the
        /// fewest.
        /// </summary>
        public const int Patience = 3;

        public const double Dwindling = 0.75;

        /// <summary>Multipliers this large are what the regularisation makes of active rows that contradict each other.</summary>
        public const double InconsistentSize = 1e7;

        /// <summary>A row that a warm start meets with less slack than this is taken to be active.</summary>
        public const double TightSlack = 1e-9;

        public const int MaxSolves = 8;

        /// <summary>A miss is rounding up to this share of the largest element of w.</summary>
        public const double Noise = 1e-13;

        /// <summary>Refinement goes on while each solve cuts the gradient by this factor.</summary>
        public const double LeastGain = 4;
    }

    /// <summary>For <see cref="Polish"/>.</summary>
    public static class Polishing
    {
        /// <summary>
        /// The share of the barrier's weight that keeps a free element near the iterate, up to <see cref="MaxWeight"/>. More would slow the
        /// refinement.
        /// </summary>
        public const double BarrierShare = 1e-2;

        public const double MaxWeight = 1e-6;

        /// <summary>Each solve gains about nine digits, and this many span the range of a double.</summary>
        public const int ThoroughSolves = 40;

        /// <summary>An element that the polish shrinks by this factor is taken to be zero.</summary>
        public const double Vanished = 1e-7;

        /// <summary>
        /// A polish that multiplies x by more than this has solved equations that have no solution. Out there a violation would pass for
        /// rounding.
        /// </summary>
        public const double MaxGrowth = 10;
    }

    /// <summary>For <see cref="Correction"/>.</summary>
    public static class Correcting
    {
        /// <summary>
        /// The weights are scaled by μ, or by this if that is less, which keeps them small beside the objective's curvature.
        /// </summary>
        public const double MaxMu = 1e-10;

        /// <summary>An equation's regularisation, as a share of the usual one times its own scale.</summary>
        public const double RegularisationShare = 0.1;

        /// <summary>The share of their usual regularisation that the cones' rows get, since their own scaling is definite.</summary>
        public const double ConeShare = 1e-6;

        /// <summary>The factor on the two leading elements of a cone that moves it clear of its boundary.</summary>
        public const double Inward = 1 + 1e-13;

        public const int Solves = 3;

        /// <summary>Multipliers that lie outside their cone by this share of their size are not there by rounding.</summary>
        public const double Escaped = 1e-6;

        /// <summary>An element that the correction brings this much nearer to zero or to a bound belongs there.</summary>
        public const double Vanished = 1e-4;
    }

    /// <summary>For <see cref="PhaseOne"/>.</summary>
    public static class Feasibility
    {
        /// <summary>The relative gap at which the active rows are clear.</summary>
        public const double Accuracy = 1e-4;

        /// <summary>The host's last resort is for a point whose violation is small in the scaled rows too.</summary>
        public const double Converged = 1e-9;

        /// <summary>
        /// With cones, no multiplier is exactly zero. A row that bears under this share of the largest one's part is not listed as
        /// clashing.
        /// </summary>
        public const double Negligible = 1e-6;
    }

    /// <summary>For <see cref="RaySearch"/>.</summary>
    public static class Rays
    {
        /// <summary>Any direction that falls will do, so the relative gap need only make the active rows clear.</summary>
        public const double Accuracy = 1e-4;

        /// <summary>An element of a direction that is under this share of its unit stands for zero.</summary>
        public const double NegligibleStep = 1e-12;
    }
}
