using System.Collections;
using System.Reflection;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>An objective run as plain C#, through reflection: the reference that generated code is held against.</summary>
internal sealed class PlainObjective(object owner)
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.FlattenHierarchy;

    private readonly MemberInfo[] _members = owner.GetType().GetMembers(Any);

    private delegate ReadOnlySpan<double> SpanGetter();

    public object Owner => owner;

    public IOracle CreateOracle() => (IOracle)Call("CreateOracle");

    public SolveResult Solve() => (SolveResult)Call("Solve", null, CancellationToken.None);

    /// <summary>Sets the variables. Reflection lists fields and properties apart, so an objective under test declares only one kind.</summary>
    public void MoveTo(ReadOnlySpan<double> x)
    {
        int next = 0;
        foreach (MemberInfo variable in _members.Where(member => member.IsDefined(typeof(VariableAttribute))).OrderBy(member => member.MetadataToken))
        {
            if (Get(variable) is double[] vector)
                x[next..(next += vector.Length)].CopyTo(vector);
            else if (variable is FieldInfo field)
                field.SetValue(owner, x[next++]);
            else
                ((PropertyInfo)variable).SetValue(owner, x[next++]);
        }

        Assert.Equal(x.Length, next);
    }

    /// <summary>The sum of the terms, and the sum of the sizes of their pieces.</summary>
    public (double Value, double Size) Evaluate()
    {
        (double value, double size) = (0, 0);
        foreach (MemberInfo member in _members)
        {
            if (member.GetCustomAttribute<PiecesAttribute>() is not { } mark || mark is ConstraintAttribute)
                continue;
            double[] pieces = [.. Results<double>(member, mark).Select(piece => mark is SumOfAbsAttribute or MaxOfAbsAttribute ? Math.Abs(piece) : piece)];
            value += mark is SumOfAttribute or SumOfAbsAttribute ? pieces.Sum() : pieces.Max();
            size += pieces.Sum(Math.Abs);
        }

        return (value, size);
    }

    /// <summary>What a constraint returns, for each row or listed condition.</summary>
    public bool[] Conditions(string name)
    {
        MemberInfo member = _members.Single(member => member.Name == name);
        return [.. Results<bool>(member, member.GetCustomAttribute<ConstraintAttribute>()!)];
    }

    private IEnumerable<T> Results<T>(MemberInfo member, PiecesAttribute mark)
    {
        IEnumerable<object?> results = mark.Over is null ? [Get(member)] : Rows(mark.Over).Select(row => ((MethodInfo)member).Invoke(owner, [row]));
        return results.SelectMany(result => result as IEnumerable<T> ?? [(T)result!]);
    }

    /// <summary>A captured constructor parameter is a field with a name of the compiler's.</summary>
    private IEnumerable<object?> Rows(string over) => Get(_members.First(member => member.Name == over || member.Name == $"<{over}>P")) switch
    {
        int count => Enumerable.Range(0, count).Cast<object?>(),
        var rows => ((IEnumerable)rows!).Cast<object?>(),
    };

    private object? Get(MemberInfo member) => member switch
    {
        FieldInfo field => field.GetValue(owner),
        PropertyInfo property when property.PropertyType == typeof(ReadOnlySpan<double>) => property.GetMethod!.CreateDelegate<SpanGetter>(owner)().ToArray(),
        PropertyInfo property => property.GetValue(owner),
        _ => ((MethodInfo)member).Invoke(owner, null),
    };

    private object Call(string name, params object?[] arguments) => _members.OfType<MethodInfo>()
        .Single(method => method.Name == name && method.GetParameters().Length == arguments.Length)
        .Invoke(owner, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
}
