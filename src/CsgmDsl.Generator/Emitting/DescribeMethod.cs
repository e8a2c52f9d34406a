using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Writes the replay of one row on the runtime's stack machine. Each node leaves one form on the stack.</summary>
internal sealed class DescribeMethod(Part part, EquatableArray<Variable> variables) : KernelMethod(part, variables)
{
    private readonly Dictionary<int, int> _shared = [];

    public void Write(Node node)
    {
        switch (node)
        {
            case Data data:
                Call($"Constant({Loaded[data] = Number(data.Value)})");
                break;
            case Scalar scalar:
                Call($"Element({Start(scalar.Variable)})");
                break;
            case Element element:
                Call($"Element({(IsGathered(element) ? TakeWhole() : Position(element))})");
                break;
            case DenseDot dot:
                Call($"Dot(pass, {TakeSlot(Length(dot.Variable))}, {Start(dot.Variable)}, {Length(dot.Variable)})");
                break;
            case SparseDot:
                string count = TakeWhole();
                Call($"SparseDot(pass, {TakeSlot("2 * " + count)}, {count})");
                break;
            case Total total:
                Write(total);
                break;
            case Scale scale:
                string? weight = scale.Kind == Scaling.WeightFirst ? Number(scale.Weight) : null;
                Write(scale.Operand);
                Call($"Scale({(scale.Kind == Scaling.Divide ? "1.0 / " : "")}{weight ?? Number(scale.Weight)})");
                break;
            case AtomUse use:
                Write(use);
                break;
            case Branch branch:
                EachArm(branch, TakeWhole(), Write);
                break;
            case Condition condition:
                Write(condition.Body);
                foreach (Data limit in Part.LimitsOf(condition))
                    Call($"SwitchOffIfInfinite({Loaded[limit]})");
                break;
            case Shared shared:
                Call($"Recall({_shared[shared.Id]})");
                break;
            case Block block:
                foreach (Let let in Part.LetsOf(block))
                {
                    Write(let.Value);
                    Call($"Share({_shared[let.Id] = _shared.Count})");
                }

                Write(block.Body);
                break;
            default:
                Write(node.Children().First());
                break;
        }
    }

    private void Write(Total total)
    {
        foreach (Addend addend in total.Addends)
        {
            if (addend is { Negated: true, Value: Data data })
            {
                Call($"Constant(-({Loaded[data] = Number(data.Value)}))");
                continue;
            }

            Write(addend.Value);
            if (addend.Negated)
                Call("Scale(-1)");
        }

        if (total.Addends.Count != 1)
            Call($"Add({total.Addends.Count})");
    }

    private void Write(AtomUse use)
    {
        string count = use is Loop counted ? CountOf(counted) : $"{use.Children().Count()}";
        string? parameter = use is Apply ? null : Parameter(use);
        if (use is Loop loop)
            OpenLoop(loop, count);
        foreach (Node operand in use.Children())
            Write(operand);
        if (use is Loop)
            Code.Close();
        parameter ??= Parameter(use);
        Call(Fill(Catalogue.Of(use).Describe, letter => letter == 'n' ? count : letter == 'c' ? Clips(use, parameter) : parameter));
    }

    private void Call(string call) => Code.Line($"shape.{call};");
}
