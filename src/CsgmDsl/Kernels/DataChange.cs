namespace CsgmDsl.Kernels;

/// <summary>Something that a second reading of a part's data found changed.</summary>
/// <param name="Text">The user's expression, or words for what changed.</param>
/// <param name="Row">The row as the user counts it, or null.</param>
/// <param name="Value">The new value, if it is a number.</param>
/// <param name="Failure">What the second reading threw, if it did.</param>
internal readonly record struct DataChange(string Text, int? Row, double? Value = null, Exception? Failure = null);
