namespace CsgmDsl.Methods.InteriorPoint;

internal sealed partial record InteriorPointSettings
{
    /// <summary>For <see cref="StartingPoint"/>.</summary>
    public static class Start
    {
        /// <summary>
        /// The share of the worst violation that is added to the mean slack, to give the distance from the boundary. It is the best on the
        /// public test sets.
        /// </summary>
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
