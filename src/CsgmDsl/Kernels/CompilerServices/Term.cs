using System.ComponentModel;

namespace CsgmDsl.CompilerServices;

/// <summary>How the pieces of a member are combined.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum TermKind
{
    /// <summary>They are added to the objective.</summary>
    Sum,

    /// <summary>The largest, over all parts, is added to the objective.</summary>
    Max,

    /// <summary>Each must hold.</summary>
    Constraint,
}

/// <summary>One attributed member.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Term
{
    /// <summary>Describes a member whose pieces are spread over <paramref name="parts"/>.</summary>
    public Term(string name, TermKind kind, params Part[] parts)
    {
        Name = name;
        Kind = kind;
        Parts = parts;
        foreach (Part part in parts)
            part.Term = this;
    }

    internal string Name { get; }

    internal TermKind Kind { get; }

    internal Part[] Parts { get; }

    internal bool HasRows => Array.Exists(Parts, part => part.Rows.Count > 0);
}
