using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Generator.Model;

/// <summary>What the code in the model and the emitters must agree on. A reader calls its <c>RowWriter</c> <c>__w</c>.</summary>
internal static class RuntimeNames
{
    /// <summary>The version of the runtime's contract that generated code needs.</summary>
    public const int Contract = 3;

    public const string Runtime = "global::CsgmDsl.CompilerServices.";

    public const string Linq = "global::System.Linq.Enumerable.";

    public const string Maths = "global::System.Math.";

    /// <summary>The constant in which an objective that was not generated lists the members that did not compile.</summary>
    public const string UnreadMembers = "__CsgmUnread";

    /// <summary>A reader's name for the counter of the loop at a depth.</summary>
    public static string ReaderCounter(int depth) => $"__j{depth}";

    public static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);
}
