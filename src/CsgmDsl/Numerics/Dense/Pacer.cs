using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>Asks an interrupt once for every few milliseconds of work. A unit of work is about one indexed memory access.</summary>
internal sealed class Pacer
{
    private const long Interval = 1 << 19;

    private IInterrupt? _interrupt;
    private long _credit;

    /// <summary>Whether the interrupt has been seen since <see cref="Start"/>.</summary>
    public bool Stopped { get; private set; }

    public void Start(IInterrupt? interrupt) => (_interrupt, _credit, Stopped) = (interrupt, Interval, false);

    /// <summary>Counts <paramref name="work"/>, and tells whether to stop.</summary>
    [MethodImpl(Jit.Inline)]
    public bool MustStop(long work) => (_credit -= work) < 0 && Ask();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Ask()
    {
        Stopped = Stopped || (_interrupt?.IsRequested() ?? false);
        _credit = Stopped ? -1 : Interval;
        return Stopped;
    }
}
