using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Worker;

/// <summary>Packs a shard's rows, checks it against the coordinator's objective, and takes out what is counted there.</summary>
internal static class ShardReader
{
    /// <summary>Returns the fingerprint of each part.</summary>
    public static ulong[] Read(ObjectiveModel model, object owner, Outline outline)
    {
        DeclaredOracle oracle = model.Oracle;
        try
        {
            model.TakeVariables(owner);
            RequireShapes(oracle.Point, outline.Shapes);
            Terms.ReadData(model, owner);
        }
        finally
        {
            oracle.Release();
        }

        ulong[] fingerprints = Array.ConvertAll(oracle.Parts, part => Fingerprint.Of(part.Rows));
        bool sameMatrices = Fingerprint.Of(oracle.Point.Matrices) == outline.Matrices;
        for (int p = 0; p < fingerprints.Length; p++)
        {
            Part part = oracle.Parts[p];
            bool isCommon = outline.Common[p] != 0;
            bool hasMatrix = HasMatrix(oracle, part);
            if (hasMatrix && !isCommon)
            {
                const string Remedy = "Write it as a sum of squares, or give its data to every instance.";
                throw new NotSupportedException($"{part.Term.Name} has a QuadForm in rows that only the shards hold. {Remedy}");
            }

            if (isCommon && (fingerprints[p] != outline.Common[p] || (hasMatrix && !sameMatrices)))
            {
                throw new ObjectiveDataException(
                    part.Term.Name,
                    null,
                    null,
                    "it has rows in the objective being solved, so it is counted once, but this shard gives it other data. "
                    + "Give that objective none of the shards' rows, and give a penalty or a constraint the same data everywhere.");
            }

            if (isCommon)
                part.Rows.Reset();
        }

        return fingerprints;
    }

    private static void RequireShapes(Point point, string[] expected)
    {
        string[] shapes = Outline.ShapesOf(point);
        for (int v = 0; v < shapes.Length; v++)
        {
            if (shapes[v] != expected[v])
            {
                throw new ObjectiveDataException(
                    point.Variables[v].Name, null, null, $"it has {shapes[v]} here, but {expected[v]} in the objective being solved.");
            }
        }
    }

    private static bool HasMatrix(DeclaredOracle oracle, Part part)
    {
        for (int row = 0; oracle.Point.Matrices.Count > 0 && !part.Has(PartTraits.PiecewiseLinear) && row < part.Rows.Count; row++)
        {
            foreach (ShapeNode node in oracle.Runner.Describe(part, row).Nodes)
            {
                if (node.Kind is NodeKind.QuadForm or NodeKind.RootQuadForm)
                    return true;
            }
        }

        return false;
    }
}
