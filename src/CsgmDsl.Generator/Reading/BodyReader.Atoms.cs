using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Calls of Math, double and Atoms on numbers.
internal sealed partial class BodyReader
{
    /// <summary>The base of a logarithm that is not natural, by the function's name.</summary>
    private static double? BaseOf(IMethodSymbol method) => method.Name switch { "Log2" => 2, "Log10" => 10, _ => null };

    private Node? ReadAtom(IOperation operation)
    {
        if (operation is not IInvocationOperation { TargetMethod: { IsStatic: true, Parameters.Length: > 0 } method } call)
            return null;
        if (!method.IsMath() && !method.ContainingType.Is("CsgmDsl", "Atoms"))
            return null;
        if (!method.Parameters[0].Type.IsDouble())
            return method.IsMath() ? null : ReadVectorAtom(call);
        if (method.Parameters.Length == 1)
            return ReadUnary(call, method, () => ReadValue(call.Argument(0)));
        return method.Name switch
        {
            Catalogue.Max or Catalogue.Min => ReadExtreme(call),
            "Pow" => ReadPower(call),
            "Log" => new Scale(ReadDatum(call.Argument(1), "the base of a logarithm", Requirement.Positive).Logarithm() switch
            {
                { Storage: Storage.Constant, Value: 0 } =>
                    throw Refusal.At(call.Argument(1), Rules.BadConstant, "other than 1, since it is the base of a logarithm."),
                var divisor => divisor with { Requirement = Requirement.NonZero },
            }, From(call, new Apply(Catalogue.Log, ReadValue(call.Argument(0)))), Scaling.Divide),
            "Hypot" or Catalogue.RelativeEntropy or Catalogue.QuadOverLin =>
                From(call, new Reduce(method.Name == "Hypot"
                    ? Catalogue.Norm2
                    : method.Name, EquatableArray.Of(ReadValue(call.Argument(0)), ReadValue(call.Argument(1))))),
            _ when !method.IsMath() && Catalogue.Scalar(method.Name) is { } atom =>
                From(call, new Apply(atom.Name, ReadValue(call.Argument(0)), ReadParameter(call, atom.Parameter))),
            _ => null,
        };
    }

    /// <summary>Reads a function of one number, called or named as a method group. Returns null if it is not an atom.</summary>
    private Node? ReadUnary(IOperation origin, IMethodSymbol method, Func<Node> operand)
    {
        if (!method.IsMath())
            return method.ContainingType.Is("CsgmDsl", "Atoms") && Catalogue.Scalar(method.Name) is { } atom ? From(origin, new Apply(atom.Name, operand())) : null;
        return method.Name switch
        {
            Catalogue.Abs or Catalogue.Exp or Catalogue.Log => From(origin, new Apply(method.Name, operand())),
            "Sqrt" => From(origin, new Apply(Catalogue.Power, operand(), Datum.Of(0.5))),
            "Cosh" => ReadCosh(origin, operand()),
            "LogP1" => From(origin, new Apply(Catalogue.Log, Trees.Add(Trees.Number(1), operand()))),
            _ => BaseOf(method) is null ? null : InBase(method, From(origin, new Apply(Catalogue.Log, operand()))),
        };
    }

    private Node ReadCosh(IOperation origin, Node operand)
    {
        List<Step> steps = [];
        Node e = Share(operand, origin, steps);
        Node sum = Trees.Add(From(origin, new Apply(Catalogue.Exp, e)), From(origin, new Apply(Catalogue.Exp, Trees.Negated(e))));
        return Trees.After(steps, new Scale(Datum.Of(0.5), sum, Scaling.WeightFirst));
    }

    private static Node InBase(IMethodSymbol logarithm, Node natural) =>
        BaseOf(logarithm) is { } radix ? new Scale(Datum.Of(Math.Log(radix)), natural, Scaling.Divide) : natural;

    /// <summary>Reads the last argument.</summary>
    private Datum ReadParameter(IInvocationOperation call, Requirement requirement) =>
        ReadDatum(call.Argument(call.Arguments.Length - 1), $"the {call.TargetMethod.Parameters.Last().Name} of {call.TargetMethod.Name}", requirement);

    private Node ReadExtreme(IInvocationOperation call)
    {
        bool isMax = call.TargetMethod.Name == Catalogue.Max;
        Node[] operands = [ReadValue(call.Argument(0)), ReadValue(call.Argument(1))];

        // What a running maximum starts from.
        int neutral = Array.FindIndex(operands, operand => (isMax ? -Trees.ConstantOf(operand) : Trees.ConstantOf(operand)) >= double.MaxValue);
        int zero = Array.FindIndex(operands, operand => Trees.ConstantOf(operand) == 0);
        return neutral >= 0 ? operands[1 - neutral]
            : isMax && zero >= 0 ? From(call, new Apply(Catalogue.Pos, operands[1 - zero]))
            : From(call, new Reduce(call.TargetMethod.Name, operands.ToEquatable()));
    }

    private Node ReadPower(IInvocationOperation call)
    {
        if (IsData(call.Argument(0)))
        {
            Datum rate = ReadDatum(call.Argument(0), "the base of a power whose exponent is a variable", Requirement.Positive).Logarithm();
            return From(call, new Apply(Catalogue.Exp, new Scale(rate, ReadValue(call.Argument(1)), Scaling.WeightFirst)));
        }

        Node operand = ReadValue(call.Argument(0));
        Datum exponent = ReadDatum(call.Argument(1), "the exponent of a variable");
        double? p = exponent.Storage == Storage.Constant ? exponent.Value : null;
        if (p == 1)
            return operand;
        if (p is 2 or 4)
            return From(call, new Apply(p == 2 ? Catalogue.Square : Catalogue.FourthPower, operand));
        if (p > 0 && p % 2 == 0)
            return From(call, new Apply(Catalogue.EvenPower, operand, exponent));

        // The solver may step outside a bound, where a power of 1 or more is extended by zero.
        bool clips = p is null or > 1 && operand is Scalar or Element && _variables.Variables[((VariableUse)operand).Variable].Min >= 0;
        return From(call, new Apply(clips ? Catalogue.ClippedPower : Catalogue.Power, operand, exponent));
    }

    /// <summary>Reads a·ln a or a·ln(a/b), given its two factors. Returns null for any other product.</summary>
    private Node? ReadEntropy(IOperation product, IOperation factor, IOperation other)
    {
        if (other is not IInvocationOperation { TargetMethod: { Name: "Log" or "Log2" or "Log10", Parameters.Length: 1 } method } log || !method.IsMath())
            return null;
        if (Quotation.Alike(factor.Syntax, log.Argument(0).Syntax))
            return InBase(method, Trees.Negated(From(product, new Apply(Catalogue.Entropy, ReadValue(factor)))));
        return log.Argument(0) is IBinaryOperation { OperatorKind: BinaryOperatorKind.Divide, OperatorMethod: null } ratio
            && Quotation.Alike(factor.Syntax, ratio.LeftOperand.Syntax)
            ? InBase(method, From(product, new Reduce(Catalogue.RelativeEntropy, EquatableArray.Of(ReadValue(factor), ReadValue(ratio.RightOperand)))))
            : null;
    }
}
