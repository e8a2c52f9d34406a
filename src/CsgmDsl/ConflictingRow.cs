namespace CsgmDsl;

/// <summary>One of the conditions that cannot all hold.</summary>
/// <param name="Member">The name of a constraint, of a variable whose bound takes part, or of a term whose domain does.</param>
/// <param name="Row">The zero-based row or listed condition of a constraint or a term, or the element of a variable.</param>
/// <param name="Condition">The zero-based position of the comparison within a constraint's row, as written, and otherwise zero.</param>
public readonly record struct ConflictingRow(string Member, int Row, int Condition);
