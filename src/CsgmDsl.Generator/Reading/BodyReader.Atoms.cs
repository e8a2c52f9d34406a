using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Calls of Math, double and Atoms on numbers.
internal sealed partial class BodyReader
{
    private Node? ReadAtom(IOperation operation)
    {
        if (operation is not IInvocationOperation { TargetMethod: { IsStatic: true, Parameters.Length: > 0 } method } call)
            return null;
        if (method.ContainingType.IsDouble() || method.ContainingType.Is("System", "Math"))
        {
            return method.Name switch
            {
                Catalogue.Abs or "Exp" => ReadScalarAtom(call),
                Catalogue.Max or Catalogue.Min => ReadExtreme(call),
                "Pow" => ReadPower(call),
                _ => null,
            };
        }

        if (!method.ContainingType.Is("CsgmDsl", "Atoms"))
            return null;
        if (method.Parameters[0].Type.IsDouble())
            return ReadScalarAtom(call);
        return method.Parameters[0].Type.IsInt() ? ReadCountedLoop(call) : ReadVectorAtom(call);
    }

    private Apply? ReadScalarAtom(IInvocationOperation call)
    {
        if (Catalogue.Scalar(call.TargetMethod.Name) is not { } atom)
            return null;
        Node operand = ReadValue(call.Argument(0));
        return From(call, new Apply(atom.Name, operand, ReadParameter(call, atom.Parameter)));
    }

    private Datum? ReadParameter(IInvocationOperation call, Requirement requirement) => call.Arguments.Length < 2
        ? null
        : ReadDatum(call.Argument(1), $"the {call.TargetMethod.Parameters[1].Name} of {call.TargetMethod.Name}", requirement);

    private AtomUse ReadExtreme(IInvocationOperation call)
    {
        Node[] operands = [ReadValue(call.Argument(0)), ReadValue(call.Argument(1))];
        int zero = Array.FindIndex(operands, operand => operand is Data { Value: { Storage: Storage.Constant, Value: 0 } });
        return call.TargetMethod.Name == Catalogue.Max && zero >= 0
            ? From(call, new Apply(Catalogue.Pos, operands[1 - zero]))
            : From(call, new Reduce(call.TargetMethod.Name, operands.ToEquatable()));
    }

    private Node ReadPower(IInvocationOperation call)
    {
        Node operand = ReadValue(call.Argument(0));
        Datum exponent = ReadDatum(call.Argument(1), "an exponent", Requirement.AtLeastOne);
        if (exponent is { Storage: Storage.Constant, Value: 1 })
            return operand;
        if (exponent is { Storage: Storage.Constant, Value: 2 or 4 })
            return From(call, new Apply(exponent.Value == 2 ? Catalogue.Square : Catalogue.FourthPower, operand));
        if (exponent.Storage == Storage.Constant && exponent.Value % 2 == 0)
            return From(call, new Apply(Catalogue.EvenPower, operand, exponent));

        // The solver may step outside a bound, where the power is extended by zero to stay convex.
        if (operand is Scalar or Element && _variables.Variables[((VariableUse)operand).Variable].Min >= 0)
            operand = From(call, new Apply(Catalogue.Pos, operand));
        return From(call, new Apply(Catalogue.Power, operand, exponent));
    }

    private CountedLoop? ReadCountedLoop(IInvocationOperation call)
    {
        if (Catalogue.Vector(call.TargetMethod.Name) is not ({ } atom, null))
            return null;
        Datum count = ReadDatum(call.Argument(0), $"the count of {atom.Name}", atom.NeedsOperand ? Requirement.AtLeastOne : Requirement.NonNegative);
        int depth = _loops++;
        var counter = new Facts(Storage.Constant, Loops: EquatableArray.Of(depth));
        (Node body, string name) = (call.Argument(1) as IDelegateCreationOperation)?.Target switch
        {
            IAnonymousFunctionOperation { Symbol.Parameters.Length: 1 } lambda => ReadLambda(lambda, counter),
            IMethodReferenceOperation group when HelperOf(group) is { Method.Parameters.Length: 1 } helper => ReadMethodGroup(group, helper, counter),
            _ => throw _advice.Unsupported(call.Argument(1), _scope, "Write a lambda in place, or name a method of the class"),
        };
        _loops--;
        return From(call, new CountedLoop(atom.Name, depth, body, count, name));
    }

    private (Node Body, string Counter) ReadLambda(IAnonymousFunctionOperation lambda, Facts counter)
    {
        IParameterSymbol parameter = lambda.Symbol.Parameters[0];
        _scope.Bind(parameter, counter);
        return (ReadStatements(lambda.Body.Operations, lambda.Body, ReadValue), parameter.Name.Length == 0 ? "_" : Quotation.Identifier(parameter.Name));
    }

    private (Node Body, string Counter) ReadMethodGroup(IOperation group, Body helper, Facts counter)
    {
        const string Counter = "__index";
        IParameterSymbol parameter = helper.Method.Parameters[0];
        if (parameter.RefKind != RefKind.None)
            throw Refusal.At(group, Rules.Unsupported, "Write a lambda in place");
        return (Inline(group, helper, [(parameter, counter)], [Repeat(parameter, Counter)], ReadValue), Counter);
    }
}
