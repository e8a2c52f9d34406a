using System.Globalization;

namespace CsgmDsl;

/// <summary>The data or the start point of an objective cannot be used. The variables are left as they were.</summary>
public sealed class ObjectiveDataException : Exception
{
    internal ObjectiveDataException(string member, int? row, double? value, string problem, Exception? inner = null)
        : base(row is null ? $"{member}: {problem}" : string.Create(CultureInfo.InvariantCulture, $"{member}, row {row}: {problem}"), inner)
    {
        Member = member;
        Row = row;
        Value = value;
    }

    internal ObjectiveDataException(int shard, string member, int? row, double? value, string message, Exception? inner = null)
        : base(string.Create(CultureInfo.InvariantCulture, $"Shard {shard}, {message}"), inner) =>
        (Shard, Member, Row, Value) = (shard, member, row, value);

    /// <summary>
    /// The zero-based shard at fault, or null if the fault is not in one. <see cref="Row"/> then counts within that shard.
    /// </summary>
    public int? Shard { get; }

    /// <summary>The name of the term, constraint or variable at fault.</summary>
    public string Member { get; }

    /// <summary>The zero-based row, listed piece or vector element at fault, or null if the fault is not in one.</summary>
    public int? Row { get; }

    /// <summary>The number at fault, or null if the fault is not a number.</summary>
    public double? Value { get; }

    internal static ObjectiveDataException BadStart(string variable, int? element, double value) =>
        new(variable, element, value, FormattableString.Invariant($"the start value is {value}, but it must be finite."));
}
