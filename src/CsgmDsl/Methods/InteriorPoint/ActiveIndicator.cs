using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Steps;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// Tapia's indicator of the face that the iterates are nearing: of a slack and its multiplier, the one that falls faster ends at zero.
/// </summary>
internal sealed class ActiveIndicator(Sides sides, ConeSet cones)
{
    private bool[] _active = [];
    private ConeState[] _states = [];

    /// <summary>Whether each side's slack ends at zero.</summary>
    public ReadOnlySpan<bool> Active => _active.AsSpan(0, sides.Count);

    public ReadOnlySpan<ConeState> ConeStates => _states.AsSpan(0, cones.Count);

    public void Clear()
    {
        Arrays.Cleared(ref _active, sides.Count);
        Arrays.Cleared(ref _states, cones.Count);
    }

    /// <summary>Reads a direction that aims at <paramref name="centring"/> times the present complementarity.</summary>
    [MethodImpl(Jit.Hot)]
    public void Note(Iterate point, NewtonDirection direction, double centring)
    {
        Span<bool> active = _active.AsSpan(0, sides.Count);
        ReadOnlySpan<double> slacks = point.Slacks;
        ReadOnlySpan<double> multipliers = point.Multipliers;
        ReadOnlySpan<double> ds = direction.Change.Slacks;
        ReadOnlySpan<double> dz = direction.Change.Multipliers;
        for (int s = 0; s < active.Length; s++)
            active[s] = ds[s] * multipliers[s] < dz[s] * slacks[s];

        // Of a cone's product, y and z each give up half if both end on the boundary, and one gives up all if it ends at zero.
        for (int c = 0; c < cones.Count; c++)
        {
            ReadOnlySpan<double> z = point.ConeSlacks[cones.Rows(c)];
            double dualChange = Vectors.Dot(z, direction.ConeDuals[cones.Rows(c)]);
            double fall = direction.Tau - (dualChange / Vectors.Dot(z, point.ConeDuals[cones.Rows(c)]));
            double share = fall / (1 + direction.Tau - centring);
            (double slack, double dual) = (Vectors.MaxAbs(z), Vectors.MaxAbs(point.ConeDuals[cones.Rows(c)]));
            bool isInactive = share > NearlyAll && dual < Dwarfed * slack;
            bool isAtApex = share < 1 - NearlyAll && slack < Dwarfed * dual;
            _states[c] = isInactive ? ConeState.Inactive : isAtApex ? ConeState.AtApex : ConeState.OnBoundary;
        }
    }
}
