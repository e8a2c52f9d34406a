using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Numbers: variables, their elements, sums and products.
internal sealed partial class BodyReader
{
    private Node ReadValue(IOperation operation) => Nested(operation, () => Thrown(operation) ?? ReadNumber(operation));

    private Node ReadNumber(IOperation operation)
    {
        if (IsData(operation))
            return new Data(ReadDatum(operation, "a number"));
        if (!operation.Type.IsDouble())
            throw _advice.Unsupported(operation, _scope);
        if (_scope.Find(operation) is ValueBinding bound)
            return bound.Value;
        if (_scope.Find(operation) is CarriedBinding)
            throw Refusal.At(operation, Rules.UnsupportedStatement, Advice.Carried);
        if (_variables.Find(operation.Named()) is { } variable)
            return new Scalar(variable);
        return operation switch
        {
            IConversionOperation { OperatorMethod: null } identity when identity.Operand.Type.IsDouble() => ReadNumber(identity.Operand),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Plus or UnaryOperatorKind.Minus, OperatorMethod: null } unary =>
                new Total(EquatableArray.Of(new Addend(ReadValue(unary.Operand), unary.OperatorKind == UnaryOperatorKind.Minus))),
            _ when IsLink(operation, BinaryOperatorKind.Add, BinaryOperatorKind.Subtract) => ReadSum(operation),
            _ when IsLink(operation, BinaryOperatorKind.Multiply, BinaryOperatorKind.Divide) =>
                ReadProduct(operation, Chain(operation, BinaryOperatorKind.Multiply, BinaryOperatorKind.Divide)),
            _ => ReadIndexing(operation) ?? ReadAtom(operation) ?? ReadAggregate(operation) ?? ReadPick(operation) ?? ReadThrough(operation, ReadValue)
                ?? throw _advice.Unsupported(operation, _scope),
        };
    }

    private static bool IsLink(IOperation operation, BinaryOperatorKind direct, BinaryOperatorKind inverse) =>
        operation is IBinaryOperation { OperatorMethod: null } binary
        && (binary.OperatorKind == direct || binary.OperatorKind == inverse)
        && binary.LeftOperand.Type.IsDouble() && binary.RightOperand.Type.IsDouble();

    /// <summary>The operands of a + b − c or a * b / c, without recursion. Data at the start stays one operand, as C# computes it.</summary>
    private List<(IOperation Operand, bool Inverse)> Chain(IOperation operation, BinaryOperatorKind direct, BinaryOperatorKind inverse)
    {
        var links = new Stack<IBinaryOperation>();
        while (IsLink(operation, direct, inverse))
        {
            links.Push((IBinaryOperation)operation);
            operation = links.Peek().LeftOperand;
        }

        if (IsData(operation))
        {
            while (IsData(links.Peek().RightOperand))
                operation = links.Pop();
        }

        return [(operation, false), .. links.Select(link => (link.RightOperand, link.OperatorKind == inverse))];
    }

    /// <summary>A running total that starts from zero leaves no trace of that.</summary>
    private Total ReadSum(IOperation sum) => new(Chain(sum, BinaryOperatorKind.Add, BinaryOperatorKind.Subtract)
        .Select(link => (link.Operand, Addend: new Addend(ReadValue(link.Operand), link.Inverse)))
        .Where(link => Trees.ConstantOf(link.Addend.Value) != 0 || _scope.Find(link.Operand) is not ValueBinding)
        .Select(link => link.Addend).ToEquatable());

    /// <summary>C# groups 2 * e * e as (2 * e) * e, so a square is looked for along the whole chain.</summary>
    private Node ReadProduct(IOperation product, List<(IOperation Operand, bool Inverse)> factors)
    {
        List<(IOperation Operand, bool Inverse)> live = factors.FindAll(factor => !IsData(factor.Operand));
        return Nested<Node>(
            product,
            () =>
            {
                Datum? leading = factors[0] == live[0] ? null : ReadDatum(factors[0].Operand, "a weight");
                Node node = ReadFactors(live);
                if (leading is not null)
                    node = new Scale(leading, node, Scaling.WeightFirst);
                foreach ((IOperation weight, bool divides) in factors.Skip(1).Except(live))
                {
                    Datum datum = ReadDatum(weight, "a weight", divides ? Requirement.NonZero : Requirement.Finite);
                    node = new Scale(datum, node, divides ? Scaling.Divide : Scaling.WeightLast);
                }

                return node;
            },
            levels: Math.Max(0, factors.Count - 2));
    }

    /// <summary>Reads the factors that depend on variables: one, its square or its entropy, a reciprocal, or a square over another.</summary>
    private Node ReadFactors(List<(IOperation Operand, bool Inverse)> live)
    {
        List<IOperation> above = [.. live.Where(factor => !factor.Inverse).Select(factor => factor.Operand)];
        List<IOperation> below = [.. live.Where(factor => factor.Inverse).Select(factor => factor.Operand)];
        Node? numerator = above.Count == 0 ? null : above.Count == 1 ? ReadValue(above[0]) : ReadPair(above);
        if (below.Count == 0)
            return numerator!;
        Node divisor = ReadValue(below[0]);
        IOperation quotient = below[below.Count - 1].Parent!;
        return (numerator, below.Count) switch
        {
            (null, 1) => From(quotient, new Apply(Catalogue.Power, divisor, Datum.Of(-1))),
            (Apply { Atom: Catalogue.Square } square, 1) => From(quotient, new Reduce(Catalogue.QuadOverLin, EquatableArray.Of(square.Operand, divisor))),
            (null, _) => throw Refusal.At(quotient, Rules.Product, "divides by more than one expression of variables", Advice.Reciprocal),
            _ => throw Refusal.At(quotient, Rules.Product, "divides one expression of variables by another", Advice.Ratio),
        };
    }

    private Node ReadPair(List<IOperation> factors)
    {
        // -e * e is (-e) * e.
        (IOperation first, IOperation second, IOperation product) = (factors[0], factors[1], factors[1].Parent!);
        bool negated = first is IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus } && !Quotation.Alike(first.Syntax, second.Syntax);
        first = negated ? ((IUnaryOperation)first).Operand : first;
        Node? pair = Quotation.Alike(first.Syntax, second.Syntax) ? From(product, new Apply(Catalogue.Square, ReadValue(second)))
            : ReadEntropy(product, first, second) ?? ReadEntropy(product, second, first);
        if (pair is not null && factors.Count == 2)
            return negated ? Trees.Negated(pair) : pair;

        // What is wrong inside a factor says more than that it is multiplied.
        List<Node> nodes = factors.ConvertAll(ReadValue);
        throw pair is null
            ? Refusal.At(product, Rules.Product, "multiplies two different expressions of variables", Advice.ForProduct(product, nodes[0], nodes[1]))
            : Refusal.At(factors[2].Parent!, Rules.Product, "multiplies more than two expressions of variables", Advice.Power);
    }
}
