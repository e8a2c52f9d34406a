using static System.Math;
using Row = CsgmDsl.Generator.Tests.Corpus.Observation;

namespace CsgmDsl.Generator.Tests.Corpus;

// A helper under other usings than its caller's.
internal sealed partial class Statements
{
    private double Far(Row row) => Abs(X - Sqrt(row.Weight) * (row is Row { Group: 0 } ? PI : E));
}
