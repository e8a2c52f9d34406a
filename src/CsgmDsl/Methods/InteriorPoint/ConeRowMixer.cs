using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// The matrix of Newton's system when there are cones: their rows mixed by each scaling, and a last column for each rotated cone's extra
/// unknown.
/// </summary>
internal sealed class ConeRowMixer(StandardForm form, ConeSet cones)
{
    private int[] _places = [];

    public UpperTriangle Matrix { get; } = new();

    /// <summary>The number of extra unknowns.</summary>
    public int Borders { get; private set; }

    [MethodImpl(Jit.Hot)]
    public void BuildPattern()
    {
        UpperTriangle source = form.Matrix;
        Matrix.Reset(form.Size + cones.Count, source.Values.Length);
        Arrays.Reserve(ref _places, form.Variables);
        for (int k = 0; k < form.ConeStart; k++)
            AddUnion(k, k + 1);
        for (int c = 0; c < cones.Count; c++)
        {
            int first = form.ConeStart + form.Cones[c].First;
            for (int row = 0; row < form.Cones[c].Count; row++)
            {
                if (row < cones[c].MixedRows)
                    AddUnion(first, first + cones[c].Sources(row));
                else
                    AddUnion(first + row, first + row + 1);
            }
        }

        Borders = 0;
        for (int c = 0; c < cones.Count; c++)
        {
            if (cones[c] is not RotatedScaling)
                continue;
            int length = form.Cones[c].Count - 2;
            Matrix.BeginColumn(length, out Span<int> indices, out _);
            for (int e = 0; e < length; e++)
                indices[e] = form.ConeStart + form.Cones[c].First + 2 + e;
            Matrix.EndColumn(length);
            Borders++;
        }
    }

    /// <summary>Writes the entries that depend on the scalings.</summary>
    /// <param name="borderDiagonal">Receives the diagonal of the extra unknowns.</param>
    /// <param name="squaredNorms">Receives the square of the largest entry of each mixed row, and 1 for the cones' other rows.</param>
    [MethodImpl(Jit.Hot)]
    public void Update(Span<double> borderDiagonal, Span<double> squaredNorms)
    {
        squaredNorms.Fill(1);
        for (int c = 0, border = 0; c < cones.Count; c++)
        {
            (ConeScaling scaling, int first) = (cones[c], form.ConeStart + form.Cones[c].First);
            for (int row = 0; row < scaling.MixedRows; row++)
            {
                ReadOnlySpan<int> union = Matrix.IndicesOf(first + row);
                Span<double> mixed = Matrix.ValuesOf(first + row);
                for (int e = 0; e < union.Length; e++)
                    (_places[union[e]], mixed[e]) = (e, 0);
                for (int source = 0, count = scaling.Sources(row); source < count; source++)
                {
                    double factor = scaling.Mix(row, source);
                    ReadOnlySpan<int> indices = form.Matrix.IndicesOf(first + source);
                    ReadOnlySpan<double> values = form.Matrix.ValuesOf(first + source);
                    for (int e = 0; e < indices.Length; e++)
                        mixed[_places[indices[e]]] += factor * values[e];
                }

                double norm = Vectors.MaxAbs(mixed);
                squaredNorms[first + row - form.ConeStart] = norm * norm;
            }

            if (scaling is not RotatedScaling rotated)
                continue;
            Span<double> column = Matrix.ValuesOf(form.Size + border);
            for (int e = 0; e < column.Length; e++)
                column[e] = rotated.Border(2 + e);
            borderDiagonal[border++] = rotated.BorderDiagonal;
        }
    }

    /// <summary>Adds a column with the entries of several of the form's.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddUnion(int first, int end)
    {
        Range all = form.Matrix.Starts[first]..form.Matrix.Starts[end];
        ReadOnlySpan<int> sources = form.Matrix.Indices[all];
        Matrix.BeginColumn(sources.Length, out Span<int> indices, out Span<double> values);
        form.Matrix.Values[all].CopyTo(values);
        int length = 0;
        foreach (int j in sources)
        {
            if (_places[j] >= length || indices[_places[j]] != j)
                (indices[length], _places[j]) = (j, length++);
        }

        Matrix.EndColumn(length);
    }
}
