using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Reading;

// Atoms of a vector, which is a sequence, or a count and a function of the position.
internal sealed partial class BodyReader
{
    private const string VectorHint = "A vector must be a variable, a slice, a list such as [a, b], or a query over those or over data "
        + "with Select, Zip, Where, Skip and Take; or give a count and a lambda, as in Sum(count, j => ...)";

    private Node? ReadVectorAtom(IInvocationOperation call)
    {
        string name = call.TargetMethod.Name;
        int function = call.TargetMethod.Parameters.FirstOrDefault(parameter => parameter.Type.TypeKind == TypeKind.Delegate)?.Ordinal ?? -1;
        if (name == "Dot")
            return function >= 0 || call.Arguments.Length == 2 ? ReadDot(call, function) : ReadSparseDot(call);
        if (Catalogue.Vector(name) is not ({ } atom, var inner))
            return null;
        bool hasMatrix = atom.ParameterKind == ParameterKind.Matrix;
        int vector = function >= 0 ? function - 1 : hasMatrix ? call.Arguments.Length - 1 : 0;
        bool hasNumber = !hasMatrix && call.Arguments.Length - 1 > Math.Max(vector, function);
        Datum? parameter = hasMatrix ? ReadMatrix(call, vector)
            : hasNumber ? ReadParameter(call, atom.ParameterKind == ParameterKind.Whole ? Requirement.NonNegative : atom.Parameter)
            : null;
        if (name == Catalogue.Norm && parameter is { Storage: Storage.Constant, Value: 1 or 2 or double.PositiveInfinity })
            ((atom, inner), parameter) = (Catalogue.Vector(parameter.Value == 1 ? "Norm1" : parameter.Value == 2 ? Catalogue.Norm2 : "NormInf")!.Value, null);
        if (function < 0 && parameter is null)
            return ReadReduction(call, call.Argument(vector), atom, inner, each: null);

        // A parameter's code belongs to this scope, so it cannot follow the vector into a helper.
        List<Step> steps = [];
        Sequence sequence = ReadVector(call, vector, function, atom.NeedsOperand, steps);
        bool isKnown = atom.ParameterKind == ParameterKind.Whole && sequence.IsListed && parameter is { Storage: Storage.Constant };
        if (isKnown && parameter!.Value > sequence.Count.Constant)
            throw Refusal.At(call.Argument(1), Rules.BadConstant, "at most the length of the list.");
        return Trees.After(steps, Reduction(call, sequence, atom, inner, each: null, parameter));
    }

    private Sequence ReadVector(IInvocationOperation call, int vector, int function, bool needsOperand, List<Step> steps)
    {
        IOperation argument = call.Argument(vector);
        if (function < 0)
            return ReadSequence(argument, steps) ?? throw _advice.Unsupported(argument, _scope, VectorHint);
        Datum count = ReadDatum(argument, $"the count of {call.TargetMethod.Name}", needsOperand ? Requirement.AtLeastOne : Requirement.NonNegative);
        return new Sequence(ReadQuantity(argument, steps), count.Source.Label, (position, turn) =>
            new Item(new ValueBinding(Invoke(call.Argument(function), [new Item(position.Facts, position.Code)], turn, ReadValue))))
        {
            IsCounted = true,
        };
    }

    /// <summary>The arguments before the vector, which the reader hands to the runtime together.</summary>
    private Datum ReadMatrix(IInvocationOperation call, int count)
    {
        List<IOperation> arguments = [.. Enumerable.Range(0, count).Select(call.Argument)];
        List<Source> sources = arguments.ConvertAll(argument => QuoteData(argument, "the matrix of QuadForm"));
        IEnumerable<string> codes = sources.Select((source, k) => $"({Quotation.TypeName(call.TargetMethod.Parameters[k].Type)})({source.Code})");
        return new Datum(_nextId++, Facts.OfFunction([.. arguments.Select(FactsOf)]).Storage,
            new Source(string.Join(", ", codes), string.Join(", ", sources.Select(source => source.Label))));
    }

    /// <summary>Reads a reduction of a sequence, seeing through branches and helpers if no code of this scope has to follow.</summary>
    /// <param name="origin">The call that asks for it.</param>
    /// <param name="vector">The sequence.</param>
    /// <param name="atom">The reduction.</param>
    /// <param name="inner">An atom to apply to each operand first, or null.</param>
    /// <param name="each">What gives the operand of each value, or null if that is the value.</param>
    private Node ReadReduction(IOperation origin, IOperation vector, Atom atom, string? inner, Each? each)
    {
        List<Step> steps = [];
        if (ReadSequence(vector, steps) is { } sequence)
        {
            if (atom.NeedsOperand && sequence is { IsListed: true, Count.Constant: 0 })
                throw Refusal.At(vector, Rules.BadConstant, "a list of at least one value, since the maximum of none is not defined.");
            return Trees.After(steps, Reduction(origin, sequence, atom, inner, each, parameter: null));
        }

        Node? found = atom.Name == Catalogue.Sum ? ReadNestedSum(origin, vector, atom, (item, turn) => Operand(origin, atom, inner, each, item, turn)) : null;
        if (each is null)
            found ??= ReadThrough(Resolve(vector), result => Nested(result, () => Thrown(result) ?? ReadReduction(origin, result, atom, inner, each)));
        return found ?? throw _advice.Unsupported(Resolve(vector), _scope, VectorHint);
    }

    private Node Operand(IOperation origin, Atom atom, string? inner, Each? each, Item item, List<Step> steps)
    {
        Node operand = each is null ? ValueOf(item, origin) : each(item, steps);
        return inner is not null ? From(origin, new Apply(inner, operand)) : atom.ParameterKind == ParameterKind.Matrix ? new Piece(Affine: true, operand) : operand;
    }

    private AtomUse Reduction(IOperation origin, Sequence sequence, Atom atom, string? inner, Each? each, Datum? parameter)
    {
        if (sequence.Variable is not { } variable || each is not null)
            return Reduction(origin, sequence, atom, parameter, (position, steps) => Operand(origin, atom, inner, each, sequence.At(position, steps), steps));
        var element = new Element(variable, new Subscript(Datum.Packed, Loops: EquatableArray.Of(_loops)));
        return From(origin, new VectorLoop(atom.Name, _loops, Operand(origin, atom, inner, null, new Item(new ValueBinding(element)), []), variable, parameter));
    }

    private AtomUse Reduction(IOperation origin, Sequence sequence, Atom atom, Datum? parameter, Func<Quantity, List<Step>, Node> operandAt)
    {
        Node Turn(Quantity position)
        {
            List<Step> steps = [];
            Node operand = operandAt(position, steps);
            return Trees.After(steps, operand);
        }

        if (sequence.IsListed)
        {
            return From(origin, new Reduce(
                atom.Name, Enumerable.Range(0, sequence.Count.Constant!.Value).Select(Quantity.Of).Select(Turn).ToEquatable(), parameter));
        }

        int depth = _loops++;
        Node body = Turn(new Quantity(ReaderCounter(depth), new Facts(Storage.Constant, Loops: EquatableArray.Of(depth))));
        _loops--;
        bool isQuery = origin is not IInvocationOperation || origin.AsQuery() is not null;
        return From(origin, new CountedLoop(atom.Name, depth, body, CountOf(sequence), parameter) { IsQuery = isQuery });
    }

    private Datum CountOf(Sequence sequence) => sequence.Count.Constant is { } count
        ? Datum.Of(count)
        : new Datum(
            _nextId++, sequence.Count.Facts.Storage, new Source(sequence.Count.Code, sequence.IsCounted ? sequence.Label : "the length of " + sequence.Label));

    private IReadOnlyList<Node>? ReadList(IOperation vector) => _scope.Find(vector.WithoutViews()) is ListBinding list ? list.Elements
        : vector.ListedElements() is { } elements && elements.All(element => element.Type.IsDouble() || IsData(element)) ? elements.Select(ReadValue).ToList()
        : null;

    private Node ReadDot(IInvocationOperation call, int function)
    {
        int data = function >= 0 || IsData(call.Argument(0)) ? 0 : 1;
        (IOperation coefficients, IOperation vector) = (call.Argument(data), call.Argument(1 - data));
        Atom sum = Catalogue.Vector(Catalogue.Sum)!.Value.Reduction;
        if (!IsData(coefficients) && Quotation.Alike(coefficients.Syntax, vector.Syntax))
            return ReadReduction(call, vector, sum, Catalogue.Square, each: null);
        List<Step> steps = [];
        Sequence operands = ReadVector(call, 1 - data, function, needsOperand: false, steps);
        if (!IsData(coefficients))
        {
            throw ReadSequence(coefficients, steps) is null ? _advice.Unsupported(coefficients, _scope, VectorHint)
                : Refusal.At(call, Rules.Product, "multiplies two different vectors of variables", Advice.Quadratic);
        }

        bool isSpan = coefficients.Type.IsSpan();
        if (operands.Variable is { } variable)
            return Trees.After(steps, new Packed(Quote(coefficients), isSpan, variable, 0, new DenseDot(variable)));
        if (operands.IsListed)
        {
            List<Node> shared = [.. Enumerable.Range(0, operands.Count.Constant!.Value)
                .Select(k => Share(ValueOf(operands.At(Quantity.Of(k), steps), vector), vector, steps))];
            var dot = new Total(shared.Select(operand => new Addend(new Scale(Datum.Packed, new Piece(Affine: true, operand), Scaling.WeightFirst))).ToEquatable());
            return Trees.After(steps, new Packed(Quote(coefficients), isSpan, null, shared.Count, dot));
        }

        Sequence weights = ReadSequence(coefficients is IConversionOperation { IsImplicit: true } list && !isSpan ? list.Operand : coefficients, steps)!;
        steps.Add(new Verbatim($"__w.Match({weights.Count.Code}, {operands.Count.Code}, {Literal(weights.Label)});"));
        return Trees.After(steps, Reduction(call, operands, sum, parameter: null, (position, turn) => new Scale(
            new Datum(_nextId++, Storage.Row, new Source(weights.At(position, turn).Code!, $"an element of {weights.Label}")),
            ValueOf(operands.At(position, turn), vector),
            Scaling.WeightFirst)));
    }

    private SparseDot ReadSparseDot(IInvocationOperation call)
    {
        Source indices = QuoteData(call.Argument(0), "the indices of a sparse Dot");
        Source values = QuoteData(call.Argument(1), "the values of a sparse Dot");
        int variable = _variables.WholeOf(call.Argument(2), _scope)
            ?? throw _advice.Unsupported(call.Argument(2), _scope, "A sparse Dot takes a whole vector variable");
        return new SparseDot(variable, indices, values, IsArray(call.Argument(0)), IsArray(call.Argument(1)));

        static bool IsArray(IOperation argument) => argument is IConversionOperation { IsImplicit: true, Operand.Type: IArrayTypeSymbol };
    }
}
