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
        if (_scope.Find(operation.Named()) is ValueBinding bound)
            return bound.Value;
        if (_variables.Find(operation.Named()) is { } variable)
            return new Scalar(variable);
        return operation switch
        {
            IConversionOperation { OperatorMethod: null } identity when identity.Operand.Type.IsDouble() => ReadNumber(identity.Operand),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Plus or UnaryOperatorKind.Minus, OperatorMethod: null } unary =>
                new Total(EquatableArray.Of(new Addend(ReadValue(unary.Operand), unary.OperatorKind == UnaryOperatorKind.Minus))),
            _ when IsLink(operation, BinaryOperatorKind.Add, BinaryOperatorKind.Subtract) => ReadSum(operation),
            _ when IsLink(operation, BinaryOperatorKind.Multiply, BinaryOperatorKind.Divide) => ReadProduct(operation),
            _ => ReadIndexing(operation) ?? ReadAtom(operation) ?? ReadThrough(operation, ReadValue) ?? throw _advice.Unsupported(operation, _scope),
        };
    }

    private Node? ReadIndexing(IOperation operation)
    {
        (IOperation? vector, IOperation? index) = operation switch
        {
            IArrayElementReferenceOperation { Indices.Length: 1 } element => (element.ArrayReference, element.Indices[0]),
            IPropertyReferenceOperation { Arguments.Length: 1 } indexer => (indexer.Instance, indexer.Arguments[0].Value),
            IImplicitIndexerReferenceOperation fromEnd => (fromEnd.Instance, fromEnd.Argument),
            _ => (null, null),
        };
        if (_variables.VectorOf(vector, _scope) is { } variable)
            return ReadElement(variable, index!);
        return _scope.Find(vector?.Named()) is ListBinding list && index!.ConstantValue.Value is int position && (uint)position < list.Elements.Count
            ? list.Elements[position]
            : null;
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

    private Total ReadSum(IOperation sum) =>
        new(Chain(sum, BinaryOperatorKind.Add, BinaryOperatorKind.Subtract).Select(link => new Addend(ReadValue(link.Operand), link.Inverse)).ToEquatable());

    /// <summary>C# groups 2 * e * e as (2 * e) * e, so a square is looked for along the whole chain.</summary>
    private Node ReadProduct(IOperation product)
    {
        List<(IOperation Operand, bool Inverse)> factors = Chain(product, BinaryOperatorKind.Multiply, BinaryOperatorKind.Divide);
        List<(IOperation Operand, bool Inverse)> live = factors.FindAll(factor => !IsData(factor.Operand));
        return Nested(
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

    private Node ReadFactors(List<(IOperation Operand, bool Inverse)> live)
    {
        // Each factor is read first, since what is wrong inside one says more than that it is multiplied.
        List<Node> nodes = live.ConvertAll(factor => ReadValue(factor.Operand));
        if (live.Find(factor => factor.Inverse).Operand is { } divisor)
            throw Refusal.At(divisor.Parent!, Rules.Product, "divides by a variable");
        if (live.Count == 1)
            return nodes[0];

        // -e * e is (-e) * e.
        bool negated = false;
        if (live[0].Operand is IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus } minus && Quotation.Alike(minus.Operand.Syntax, live[1].Operand.Syntax))
            negated = true;
        else if (!Quotation.Alike(live[0].Operand.Syntax, live[1].Operand.Syntax))
            throw Refusal.At(live[1].Operand.Parent!, Rules.Product, "multiplies two different expressions of variables");
        if (live.Count > 2)
            throw Refusal.At(live[2].Operand.Parent!, Rules.Product, "multiplies more than two expressions of variables");
        Node square = From(live[1].Operand.Parent!, new Apply(Catalogue.Square, nodes[1]));
        return negated ? new Total(EquatableArray.Of(new Addend(square, Negated: true))) : square;
    }
}
