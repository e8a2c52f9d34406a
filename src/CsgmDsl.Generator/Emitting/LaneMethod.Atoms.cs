using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

// Fills in the catalogue's templates.
internal sealed partial class LaneMethod
{
    private bool _seenKink;

    /// <summary>The local in which to gather the nearest kink, if that is wanted.</summary>
    public string? Kinks { get; init; }

    private Lanes Forward(Apply apply)
    {
        Lanes operand = Forward(apply.Operand);
        var site = new Site(this, apply);
        site.TakeParameter();
        NoteKink(site, operand);
        site.Write(site.Atom.Value, operand);
        return new Lanes(site.Result, slope => Pass(operand, site.Slope(slope, operand, apply.Operand, "0")));
    }

    private Lanes Forward(Reduce reduce)
    {
        var site = new Site(this, reduce);
        site.TakeParameter();
        List<Lanes> operands = [.. reduce.Operands.Select(Forward)];
        int first = site.Atom.First is not null && operands.Count > 0 ? 1 : 0;
        site.Write(first == 1 ? site.Atom.First! : site.Atom.Start, operands.FirstOrDefault());
        for (int j = first; j < operands.Count; j++)
        {
            NoteKink(site, operands[j]);
            site.Write(site.Atom.Step, operands[j], $"{j}");
        }

        site.Write(site.Atom.Value);
        return new Lanes(site.Result, slope =>
        {
            for (int j = 0; j < operands.Count; j++)
                Pass(operands[j], site.Slope(slope, operands[j], reduce.Operands[j], $"{j}"));
        });
    }

    private Lanes Forward(Loop loop)
    {
        string count = CountOf(loop);
        var site = new Site(this, loop);
        site.TakeParameter();
        site.Write(site.Atom.Start);
        Action<Action> again = Bookmark();
        Conditionally(() => EachTurn(operand =>
        {
            NoteKink(site, operand);
            site.Write(site.Atom.Step, operand, Counter(loop.Depth));
        }));
        site.Write(site.Atom.Value);
        return new Lanes(site.Result, slope => again(() =>
        {
            // Of the loops under a maximum, only the winner has a derivative.
            if (Part.HasOneRow)
                Code.Line($"if (V.Count > 1 || V.Sum({slope}) != 0)");
            EachTurn(operand => Pass(operand, site.Slope(slope, operand, loop.Body, Counter(loop.Depth))));
        }));

        void EachTurn(Action<Lanes> use)
        {
            OpenLoop(loop, count);
            use(Forward(loop.Body));
            Code.Close();
        }
    }

    /// <summary>Writes code that may run any number of times, so that no kink in it can count as the first.</summary>
    private void Conditionally(Action write)
    {
        _seenKink = true;
        write();
    }

    private void NoteKink(Site site, Lanes operand)
    {
        if (Kinks is null || site.Atom.Kink is not { } kink)
            return;
        site.Write([_seenKink ? $"{Kinks} = Pass.Nearer({Kinks}, {kink});" : $"{Kinks} = {kink};"], operand);
        _seenKink = true;
    }

    /// <summary>One use of an atom, with the names that its templates stand for.</summary>
    private sealed class Site(LaneMethod method, AtomUse use)
    {
        private string _parameter = "";

        public Atom Atom { get; } = Catalogue.Of(use);

        public string Result { get; } = method.Fresh("t");

        public void TakeParameter()
        {
            method.NeedsOneRowAtATime |= Atom.OneRowAtATime;
            if (use.Parameter is not { } parameter)
                return;
            bool inLanes = Atom.Value.Any(line => line.Contains("$p"));
            method.UsesOperands |= Atom.ParameterKind == ParameterKind.Matrix;
            method.NeedsOneRowAtATime |= !inLanes && Atom.ParameterKind == ParameterKind.Real && method.Part.StorageOf(parameter) == Storage.Row;
            _parameter = inLanes ? method.Load(parameter) : method.Parameter(use);
        }

        public void Write(string[] templates, Lanes? operand = null, string position = "") =>
            method.Code.Lines(templates.Select(template => Expand(template, "", operand, position)));

        public string Slope(string slope, Lanes operand, Node source, string position)
        {
            string product = Expand(position == "1" && Atom.Second is { } second ? second.Slope : Atom.Slope, slope, operand, position);
            bool linear = !source.DescendantsAndSelf().Any(node => node is Shared || (node is AtomUse inner && inner.Atom != Catalogue.Sum));

            // On the kink a slope of either sign is a subgradient of the atom, but only zero is sure to suit a curved operand.
            if (!linear && Atom is { Monotonicity: Monotonicity.AwayFromZero, Kink: not null })
                return $"V.Drop(V.Equal({operand.Name}, V.Zero), {product})";

            // An idle lane or a losing piece must add zero even where its derivative has overflowed.
            return Atom.Steep || (Atom.IsCurved && !linear) ? $"V.Drop(V.Equal({slope}, V.Zero), {product})" : product;
        }

        private string Expand(string template, string slope, Lanes? operand, string position) => Fill(template, letter => letter switch
        {
            'y' => Result,
            'e' => operand!.Name,
            'a' => slope,
            'j' => position,

            // Rounding in a matrix can take a base that is proved never to be negative just below zero.
            'c' => method.Part.IsNeverNegative(use.Children().First()) ? "true" : method.Clips(use, _parameter),
            _ => _parameter,
        });
    }
}
