using System.Collections;
using System.Reflection;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>An objective run as plain C#, through reflection: the reference that generated code is held against.</summary>
internal sealed class PlainObjective(object owner)
{
    private const BindingFlags Any =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.FlattenHierarchy;

    private readonly MemberInfo[] _members = owner.GetType().GetMembers(Any);

    private delegate ReadOnlySpan<double> SpanGetter();

    public object Owner => owner;

    public IOracle CreateOracle() => (IOracle)Call("CreateOracle");

    public SolveResult Solve(SolveOptions? options = null) => (SolveResult)Call("Solve", options, CancellationToken.None);

    /// <summary>
    /// Sets the variables. Reflection lists fields and properties apart, so an objective under test declares only one kind.
    /// </summary>
    public void MoveTo(ReadOnlySpan<double> x)
    {
        int next = 0;
        IEnumerable<MemberInfo> variables = _members.Where(member => member.IsDefined(typeof(VariableAttribute)));
        foreach (MemberInfo variable in variables.OrderBy(member => member.MetadataToken))
        {
            object? value = Get(variable);
            if (value is double[] or double[][])
            {
                foreach (double[] row in value as double[][] ?? [(double[])value])
                    x[next..(next += row.Length)].CopyTo(row);
            }
            else if (value is double[,] matrix)
            {
                for (int k = 0; k < matrix.Length; k++)
                    matrix[k / matrix.GetLength(1), k % matrix.GetLength(1)] = x[next++];
            }
            else if (value is IDictionary keyed)
            {
                foreach (object key in keyed.Keys.Cast<object>().ToList())
                    keyed[key] = x[next++];
            }
            else
            {
                (variable as FieldInfo)?.SetValue(owner, x[next]);
                (variable as PropertyInfo)?.SetValue(owner, x[next]);
                next++;
            }
        }

        Assert.Equal(x.Length, next);
    }

    /// <summary>The sum of the terms, negated if it is maximised, and the sum of the sizes of their pieces.</summary>
    public (double Value, double Size) Evaluate()
    {
        (double value, double size) = (0, 0);
        foreach (MemberInfo member in _members)
        {
            if (member.GetCustomAttribute<PiecesAttribute>() is not { } mark || mark is ConstraintAttribute)
                continue;
            bool isAbsolute = mark is SumOfAbsAttribute or MaxOfAbsAttribute;
            double[] pieces = [.. Results<double>(member, mark).Select(piece => isAbsolute ? Math.Abs(piece) : piece)];
            value += mark is SumOfAttribute or SumOfAbsAttribute
                ? pieces.Sum()
                : pieces.Aggregate(mark is MinOfAttribute ? Math.Min : Math.Max);
            size += pieces.Sum(Math.Abs);
        }

        return (owner.GetType().GetCustomAttribute<ObjectiveAttribute>()!.Maximize ? -value : value, size);
    }

    /// <summary>What a constraint returns, for each row or listed condition.</summary>
    public bool[] Conditions(string name)
    {
        MemberInfo member = _members.Single(member => member.Name == name);
        return [.. Results<bool>(member, member.GetCustomAttribute<ConstraintAttribute>()!)];
    }

    private IEnumerable<T> Results<T>(MemberInfo member, PiecesAttribute mark)
    {
        IEnumerable<object?> results = mark.Over is null
            ? [Get(member)]
            : Rows(mark.Over, (MethodInfo)member).Select(row => ((MethodInfo)member).Invoke(owner, row));
        return results.SelectMany(result => result as IEnumerable<T> ?? [(T)result!]);
    }

    /// <summary>A captured constructor parameter is a field with a name of the compiler's.</summary>
    private IEnumerable<object?[]> Rows(string over, MethodInfo member)
    {
        static IEnumerable<int> Below(int count) => Enumerable.Range(0, count);
        object source = Get(_members.First(member => member.Name == over || member.Name == $"<{over}>P"))!;
        Type parameter = member.GetParameters()[0].ParameterType;
        if (member.GetParameters().Length == 2 && source is Array table)
        {
            return from i in Below(table.GetLength(0))
                   from j in Below(table.Rank == 2 ? table.GetLength(1) : ((Array)table.GetValue(i)!).Length)
                   select new object[] { i, j };
        }

        IEnumerable rows = source switch
        {
            int count => Below(count),
            IDictionary keyed when !parameter.Name.StartsWith("KeyValuePair", StringComparison.Ordinal) => keyed.Keys,
            IList list and not IEnumerable<int> when parameter == typeof(int) => Below(list.Count),
            _ => (IEnumerable)source,
        };
        return rows.Cast<object?>().Select(row => new[] { row });
    }

    private object? Get(MemberInfo member) => member switch
    {
        FieldInfo field => field.GetValue(owner),
        PropertyInfo property when property.PropertyType == typeof(ReadOnlySpan<double>) =>
            property.GetMethod!.CreateDelegate<SpanGetter>(owner)().ToArray(),
        PropertyInfo property => property.GetValue(owner),
        _ => ((MethodInfo)member).Invoke(owner, null),
    };

    private object Call(string name, params object?[] arguments) => _members.OfType<MethodInfo>()
        .Single(method => method.Name == name && method.GetParameters().Length == arguments.Length)
        .Invoke(owner, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
}
