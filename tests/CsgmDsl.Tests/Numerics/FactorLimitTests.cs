using CsgmDsl.Numerics;
using CsgmDsl.Numerics.Sparse;

namespace CsgmDsl.Tests.Numerics;

public sealed class FactorLimitTests
{
    [Fact]
    public void A_pattern_is_analysed_again_only_if_it_has_changed()
    {
        var ldl = new SparseLdl();
        QuasiDefinite.Band(50, 3).Factor(ldl);
        QuasiDefinite.Band(50, 3).Factor(ldl);
        Assert.Equal(1, ldl.Analyses);
        QuasiDefinite moved = QuasiDefinite.Band(50, 3);
        moved.Rows[^1] = 0;
        moved.AssertSolvedBy(moved.Factor(ldl));
        Assert.Equal(2, ldl.Analyses);
    }

    [Fact]
    public void Work_of_a_size_done_before_allocates_nothing()
    {
        QuasiDefinite[] matrices = [QuasiDefinite.Grid(20, 3), QuasiDefinite.Data(500, 40, 40), QuasiDefinite.Band(999, 3), QuasiDefinite.Dense(5)];
        (double[] x, double[] y) = (new double[matrices[0].Size], new double[matrices[0].Size]);
        var ldl = new SparseLdl();
        long before = 0;
        for (int round = 0; round < 3; round++)
        {
            before = GC.GetAllocatedBytesForCurrentThread();
            foreach (QuasiDefinite matrix in matrices)
            {
                matrix.Analyse(ldl);
                ldl.Factor(matrix.Values, matrix.Diagonal, matrix.Floors, 1, extended: matrix.Size < 1000, null);
                ldl.Solve(x, y);
                ldl.Factor(matrix.Values, matrix.Diagonal, matrix.Floors, 1, extended: false, null);
                ldl.Solve(x, y);
            }
        }

        Assert.Equal((0, 12), (GC.GetAllocatedBytesForCurrentThread() - before, ldl.Analyses));
    }

    [Fact]
    public void A_factor_that_does_not_fit_is_refused_before_its_memory_is_taken()
    {
        var random = new Random(1);
        var matrix = new QuasiDefinite(4000, 4000, j => Draws.Table(Math.Min(j, 5), _ => random.Next(j)).Distinct());
        SparseLdl roomy = matrix.Factor(new SparseLdl()), ldl = new();
        long values = 8 * roomy.FactorEntries;
        foreach (long limit in (long[])[0, values / 2, values + 8])
        {
            Assert.Equal(AnalysisOutcome.TooLarge, matrix.Analyse(ldl, limit));
            Assert.InRange(ldl.BytesHeld, 0, values / 4);
        }

        Assert.Equal(AnalysisOutcome.Ready, matrix.Analyse(ldl, 2 * values));
        matrix.AssertSolvedBy(matrix.Factor(ldl));
    }

    [Fact]
    public void A_hopeless_pattern_is_refused_without_ordering_all_of_it()
    {
        var random = new Random(1);
        var matrix = new QuasiDefinite(20_000, 20_000, j => Draws.Table(Math.Min(j, 3), _ => random.Next(j)).Distinct());

        // The questions count the work: ordering to the end asks about 45.
        Assert.Equal(AnalysisOutcome.TooLarge, matrix.Analyse(new SparseLdl(), 1 << 20, new Countdown(32)));
    }

    [Fact]
    public void A_banded_system_holds_about_a_hundred_bytes_for_each_unknown()
    {
        QuasiDefinite matrix = QuasiDefinite.Band(50_000, 3);
        Assert.InRange(matrix.Factor(new SparseLdl()).BytesHeld, 0, 120 * matrix.Size);
    }

    [Theory]
    [InlineData("band", 1, false)]
    [InlineData("cube", 1, false)]
    [InlineData("dense", 1, false)]
    [InlineData("dense", 2, false)]
    [InlineData("tall", 1, false)]
    [InlineData("tall", 1, true)]
    public void An_interrupt_at_any_point_stops_the_work_and_spoils_nothing(string shape, int threads, bool extended)
    {
        QuasiDefinite matrix = shape switch
        {
            "band" => QuasiDefinite.Band(50_000, 3),
            "cube" => QuasiDefinite.Grid(20, 3),
            "dense" => QuasiDefinite.Dense(1000),
            _ => QuasiDefinite.Data(4000, 100),
        };
        var ldl = new SparseLdl { MaxThreads = threads };
        Assert.InRange(Interruptions(interrupt => matrix.Analyse(ldl, long.MaxValue, interrupt) != AnalysisOutcome.Interrupted), 2, 200);
        Assert.InRange(Interruptions(interrupt => ldl.Factor(matrix.Values, matrix.Diagonal, matrix.Floors, 1, extended, interrupt)), 2, 200);
        matrix.AssertSolvedBy(ldl);
    }

    /// <summary>Interrupts later each time until the work gets done, and returns how often it did not.</summary>
    private static int Interruptions(Func<IInterrupt, bool> work)
    {
        for (int allowed = 0; ; allowed++)
        {
            var interrupt = new Countdown(allowed);
            bool done = work(interrupt);
            Assert.Equal(done, interrupt.Left >= 0);
            Assert.True(interrupt.Left >= -1);
            if (done)
                return allowed;
        }
    }

    private sealed class Countdown(int left) : IInterrupt
    {
        private readonly int _thread = Environment.CurrentManagedThreadId;

        public int Left { get; private set; } = left;

        public bool IsRequested()
        {
            Assert.Equal(_thread, Environment.CurrentManagedThreadId);
            return --Left < 0;
        }
    }
}
