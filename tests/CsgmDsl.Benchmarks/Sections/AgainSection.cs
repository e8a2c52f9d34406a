using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using CsgmDsl.Tests.Models;
using static CsgmDsl.Atoms;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>The control model, solved again from a new measured state, as a controller does.</summary>
internal static partial class AgainSection
{
    private const int Solves = 100;

    public static void Run(Settings settings)
    {
        Finisher? peer = settings.Solvers.Count == 0
            ? null
            : Entrant.Fastest(OutsideSolver.OnEach(settings.Solvers, Formulation.Of("control")), ReferenceModel.Find("control")!.Optimum, ModelRaces.Agreement, settings.Cap);
        Note(peer is null ? "No outside solver gave an answer." : $"The first solve of {peer.Entrant.Solver} ({peer.Entrant.Variant}) takes {Time(peer.Seconds)}.");
        Table("Solving the control model again", "Dynamics written with", "Change of each state", "Time", "Finish", $"Bytes allocated by {Solves} solves", "Speed-up");
        (double[][] dynamics, double[][] inputs, double[] start) = ModelData.Plant();
        double[] state = [.. start];
        foreach (double change in new[] { 0.1, 3 })
        {
            Measure("sparse rows", new Controller(dynamics, inputs, state).Solve, change);
            Measure("lambdas, whose closures the final check allocates", new PlantControl(dynamics, inputs, state).Solve, change);
        }

        void Measure(string spelling, Func<SolveOptions?, CancellationToken, SolveResult> solve, double change)
        {
            (int draws, int iterations) = (0, 0);
            void Step()
            {
                for (int j = 0; j < state.Length; j++)
                    state[j] = start[j] + (2 * change * ModelData.U(draws++));
                SolveResult result = solve(null, CancellationToken.None);
                BenchmarkException.RequireOptimal(result);
                iterations += result.StageEvaluations.Finish;
            }

            double seconds = Timing.Warm(Step);
            iterations = 0;
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int k = 0; k < Solves; k++)
                Step();
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            Row(spelling, $"up to {change}", Time(seconds), $"{(double)iterations / Solves:F1}", $"{bytes:N0}", Ratio((peer?.Seconds ?? double.NaN) / seconds));
        }
    }

    /// <summary><see cref="PlantControl"/> with members that allocate nothing when they run as plain C#.</summary>
    [Objective]
    private sealed partial class Controller(double[][] dynamics, double[][] inputs, double[] start)
    {
        private readonly int[][] _states = Blocks(start.Length);
        private readonly int[][] _controls = Blocks(inputs[0].Length);

        [Variable] public double[] State { get; } = new double[(PlantControl.Horizon + 1) * start.Length];
        [Variable(Min = -PlantControl.Limit, Max = PlantControl.Limit)] public double[] Control { get; } = new double[PlantControl.Horizon * inputs[0].Length];

        private int States => start.Length;
        private int Equations => PlantControl.Horizon * States;

        [SumOf] private double Cost => SumSquares(State) + PlantControl.EffortWeight * SumSquares(Control);
        [Constraint(Over = nameof(States))] private bool Start(int i) => State[i] == start[i];

        [Constraint(Over = nameof(Equations))]
        private bool Dynamics(int k) => State[k + States] == Dot(_states[k / States], dynamics[k % States], State) + Dot(_controls[k / States], inputs[k % States], Control);

        private static int[][] Blocks(int size) => ModelData.Table(PlantControl.Horizon, t => ModelData.Table(size, j => (t * size) + j));
    }
}
