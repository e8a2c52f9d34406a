using CsgmDsl.Numerics;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings;

namespace CsgmDsl.Methods.InteriorPoint;

// Polishing and correcting candidates, and offering them to the sink in the program's variables.
internal sealed partial class PrimalDualMethod
{
    private void Show(ICandidateSink sink)
    {
        _presolve.RestorePoint(_path.Point.W, X);
        if (sink.WatchesIterates)
            _presolve.RestoreMultipliers(_path.Point.W, X, Y);
        sink.Observe(X, sink.WatchesIterates ? Y : default);
    }

    /// <summary>Offers the polished point, and then the iterate itself. Returns whether the run is over.</summary>
    private bool OfferCandidates(ICandidateSink sink, bool unpolishedToo)
    {
        // The gradient is measured again before the next step, so its memory can hold the candidate.
        Span<double> w = _path.Gradient;
        if (_polish.TryRun(w, thorough: false, sink) && (_polish.IsConsistent || unpolishedToo))
            Offer(w, sink, corrects: _polish.IsConsistent, polished: true);
        if (unpolishedToo && _cones.Count == 0 && _polish.IsConsistent && !sink.IsSettled && _polish.TryRun(w, thorough: true, sink))
            Offer(w, sink, corrects: false, polished: true);
        if (unpolishedToo && !sink.IsSettled && !sink.IsRequested())
        {
            _path.Point.W.CopyTo(w);
            Offer(w, sink, corrects: true, polished: false);
        }

        return sink.IsSettled || sink.IsRequested();
    }

    private void Offer(Span<double> w, ICandidateSink sink, bool corrects, bool polished)
    {
        bool balanced = OfferMultipliers(w, sink);
        bool feasible = sink.IsSettled || OfferPoint(w, sink);
        if (!corrects || sink.IsSettled)
            return;
        _correction ??= new Correction(Form, _cones, _system, _path);
        _correction.Begin(polished);
        Form.Gradient(w, _path.SpareGradient);
        double complementarity = polished ? 0 : _path.Mu * Steps.CentralityRange;
        double tolerance = sink.Tolerance(Form.Lagrangian(w, _path.SpareGradient)) / Form.ObjectiveScale;
        double negligible = Math.Max(complementarity, tolerance / (Steps.CentralityRange * Form.Size));
        Span<double> copy = feasible || balanced ? w : Arrays.Reserve(ref _copy, Form.Size);
        w.CopyTo(copy);
        for (int round = 0; !feasible && round < MaxRounds && _correction.TryRun(w, primal: true, negligible, sink); round++)
            feasible = OfferPoint(w, sink);
        for (int round = 0;
            !balanced && !sink.IsSettled && round < MaxRounds && _correction.TryRun(copy, primal: false, negligible, sink);
            round++)
        {
            balanced = OfferMultipliers(copy, sink);
        }

        if (HasConverged)
            sink.Concede();
    }

    private bool OfferPoint(ReadOnlySpan<double> w, ICandidateSink sink)
    {
        _presolve.RestorePoint(w, X);
        return sink.OfferPoint(X);
    }

    private bool OfferMultipliers(ReadOnlySpan<double> w, ICandidateSink sink)
    {
        _presolve.RestorePoint(w, X);
        _presolve.RestoreMultipliers(w, X, Y);
        return sink.OfferMultipliers(X, Y);
    }
}
