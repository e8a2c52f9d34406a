using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// The finite ends of the intervals of w. Each is a side, with a slack and a multiplier of its own and a logarithmic barrier.
/// </summary>
internal sealed class Sides
{
    private readonly Run[] _runs = new Run[4];
    private int[] _elements = [];

    /// <summary>The lower and the upper ends of x, then those of y.</summary>
    public ReadOnlySpan<Run> Runs => _runs;

    public int Count => _runs[3].End;

    /// <summary>The number of sides that belong to x.</summary>
    public int OfVariables => _runs[1].End;

    /// <summary>The element of w that each side bounds.</summary>
    public ReadOnlySpan<int> Elements => _elements.AsSpan(0, Count);

    [MethodImpl(Jit.Hot)]
    public void Find(StandardForm form)
    {
        int count = 0;
        for (int k = 0; k < form.ConeStart; k++)
            count += (double.IsFinite(form.Lower[k]) ? 1 : 0) + (double.IsFinite(form.Upper[k]) ? 1 : 0);
        Span<int> elements = Arrays.Reserve(ref _elements, count);
        count = 0;
        for (int run = 0; run < _runs.Length; run++)
        {
            ReadOnlySpan<double> ends = run % 2 == 0 ? form.Lower : form.Upper;
            int first = count;
            for (int k = run < 2 ? 0 : form.Variables; k < (run < 2 ? form.Variables : form.ConeStart); k++)
            {
                if (double.IsFinite(ends[k]))
                    elements[count++] = k;
            }

            _runs[run] = new Run(first, count, run % 2 == 0 ? 1 : -1, run < 2);
        }
    }

    /// <summary>Adjacent sides of one kind. A side's slack is <paramref name="Sign"/> times the distance from its end.</summary>
    internal readonly record struct Run(int First, int End, double Sign, bool OfVariables);
}
