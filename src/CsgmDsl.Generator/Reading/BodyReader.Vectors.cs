using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Atoms of a vector, which is a vector variable or a list.
internal sealed partial class BodyReader
{
    private const string VectorHint =
        "A vector must be a whole vector variable or a list such as [a, b]; for part of one, write Sum(count, j => ...) or Max(count, j => ...)";

    private Node? ReadVectorAtom(IInvocationOperation call) => call.TargetMethod.Name switch
    {
        "Dot" => call.Arguments.Length == 2 ? ReadDot(call) : ReadSparseDot(call),
        "QuadForm" => ReadQuadForm(call),
        string name => Catalogue.Vector(name) is ({ } atom, var each) ? ReadReduction(call, call.Argument(0), atom, each) : null,
    };

    private Node ReadReduction(IInvocationOperation call, IOperation vector, Atom atom, string? each)
    {
        bool hasParameter = call.TargetMethod.Parameters.Length == 2 && call.TargetMethod.Parameters[1].Type.IsInt();
        Datum? parameter = hasParameter ? ReadParameter(call, Requirement.NonNegative) : null;
        Node Each(Node operand) => each is null ? operand : From(call, new Apply(each, operand));

        if (_variables.VectorOf(vector, _scope) is { } variable)
        {
            var element = new Element(variable, new Subscript(Datum.Packed, Loops: EquatableArray.Of(_loops)));
            return From(call, new VectorLoop(atom.Name, _loops, Each(element), variable, parameter));
        }

        if (ReadList(vector) is { } operands)
        {
            if (atom.NeedsOperand && operands.Count == 0)
                throw Refusal.At(vector, Rules.BadConstant, "a list of at least one value, since the maximum of none is not defined.");
            if (parameter is { Storage: Storage.Constant } && parameter.Value > operands.Count)
                throw Refusal.At(call.Argument(1), Rules.BadConstant, "at most the length of the list.");
            return From(call, new Reduce(atom.Name, operands.Select(Each).ToEquatable(), parameter));
        }

        // A parameter's code belongs to this scope, so it cannot follow the vector into a helper.
        Node? through =
            hasParameter ? null : ReadThrough(vector.WithoutViews(), inner => Nested(inner, () => Thrown(inner) ?? ReadReduction(call, inner, atom, each)));
        return through ?? throw _advice.Unsupported(vector, _scope, VectorHint);
    }

    private IReadOnlyList<Node>? ReadList(IOperation vector) =>
        _scope.Find(vector.WithoutViews().Named()) is ListBinding list ? list.Elements : vector.ListedElements()?.Select(ReadValue).ToList();

    private Node ReadDot(IInvocationOperation call)
    {
        (IOperation coefficients, IOperation vector) = IsData(call.Argument(0)) ? (call.Argument(0), call.Argument(1)) : (call.Argument(1), call.Argument(0));
        if (IsData(coefficients))
            return ReadPacked(Quote(coefficients), isMatrix: false, vector, dot => dot);
        if (Quotation.Alike(coefficients.Syntax, vector.Syntax) && Catalogue.Vector("SumSquares") is ({ } sum, var square))
            return ReadReduction(call, vector, sum, square);
        foreach (IOperation side in new[] { vector, coefficients })
        {
            if (_variables.VectorOf(side, _scope) is null && ReadList(side) is null)
                throw _advice.Unsupported(side, _scope, VectorHint);
        }

        throw Refusal.At(call, Rules.Product, "multiplies two different vectors of variables");
    }

    /// <summary>The reader factors the matrix as Σ lₖ·lₖᵀ, and the form is then Σ (lₖ·v)².</summary>
    private Node ReadQuadForm(IInvocationOperation call) => ReadPacked(
        QuoteData(call.Argument(0), "the matrix of QuadForm"),
        isMatrix: true,
        call.Argument(1),
        dot => From(call, new CountedLoop(Catalogue.Sum, _loops, From(call, new Apply(Catalogue.FactorSquare, dot)), Datum.Packed, "")));

    /// <summary>Builds <paramref name="around"/> the product of packed coefficients with a vector.</summary>
    private Node ReadPacked(Source source, bool isMatrix, IOperation vector, Func<Node, Node> around)
    {
        if (_variables.VectorOf(vector, _scope) is { } variable)
            return new Packed(source, isMatrix, variable, 0, around(new DenseDot(variable)));
        IReadOnlyList<Node> operands = ReadList(vector) ?? throw _advice.Unsupported(vector, _scope, VectorHint);
        List<Step> steps = [];
        var dot = new Total(operands
            .Select(operand => new Addend(new Scale(Datum.Packed, new Piece(Affine: true, Share(operand, vector, steps)), Scaling.WeightFirst)))
            .ToEquatable());
        return After(steps, new Packed(source, isMatrix, null, operands.Count, around(dot)));
    }

    private SparseDot ReadSparseDot(IInvocationOperation call)
    {
        Source indices = QuoteData(call.Argument(0), "the indices of a sparse Dot");
        Source values = QuoteData(call.Argument(1), "the values of a sparse Dot");
        int variable = _variables.VectorOf(call.Argument(2), _scope)
            ?? throw _advice.Unsupported(call.Argument(2), _scope, "A sparse Dot takes a whole vector variable");
        return new SparseDot(variable, indices, values, IsArray(call.Argument(0)), IsArray(call.Argument(1)));

        static bool IsArray(IOperation argument) => argument is IConversionOperation { IsImplicit: true, Operand.Type: IArrayTypeSymbol };
    }
}
