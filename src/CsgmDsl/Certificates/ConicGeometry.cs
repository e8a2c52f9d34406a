using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>Membership of the cones and of their duals, as the certificates need it.</summary>
internal static class ConicGeometry
{
    /// <summary>Puts a cone's multipliers into the dual cone, by the change that is least beside their own sizes. Those inside stay as they are.</summary>
    public static void MoveIntoDual(Cone cone, Span<double> y)
    {
        if (cone.Kind == ConeKind.Exponential)
        {
            y[2] = Math.Max(y[2], 0);
            y[0] = y[2] == 0 ? 0 : Math.Min(y[0], 0);
            y[1] = Math.Max(y[1], y[0] == 0 ? 0 : y[0] * (1 + Math.Log(y[2]) - Math.Log(-y[0])));
            return;
        }

        (y[0], y[1]) = (Math.Max(y[0], 0), Math.Max(y[1], 0));
        double most = cone.Kind == ConeKind.Rotated
            ? Math.Sqrt(2 * y[0]) * Math.Sqrt(y[1])
            : Math.Pow(y[0] / cone.Exponent, cone.Exponent) * Math.Pow(y[1] / (1 - cone.Exponent), 1 - cone.Exponent);
        double norm = Vectors.Norm(y[2..]);
        if (norm > most)
            Vectors.Scale(y[2..], most / norm);
    }

    /// <summary>Whether a slack lies in its cone once each element is moved, by at most its uncertainty, in the way that helps.</summary>
    /// <param name="cone">The cone.</param>
    /// <param name="slack">The slack, which is spoilt.</param>
    /// <param name="uncertainty">How far each element may move.</param>
    public static bool Contains(Cone cone, Span<double> slack, ReadOnlySpan<double> uncertainty)
    {
        if (cone.Kind == ConeKind.Exponential)
        {
            (double a, double b, double c) = (slack[0] - uncertainty[0], slack[1], slack[2] + uncertainty[2]);
            return c >= 0 && (b > uncertainty[1] ? a <= b * Math.Log(c / b) : b >= -uncertainty[1] && a <= 0);
        }

        (double first, double second) = (slack[0] + uncertainty[0], slack[1] + uncertainty[1]);
        for (int k = 2; k < slack.Length; k++)
            slack[k] = Math.Max(Math.Abs(slack[k]) - uncertainty[k], 0);
        double most = cone.Kind == ConeKind.Rotated
            ? Math.Sqrt(2 * first) * Math.Sqrt(second)
            : Math.Pow(first, cone.Exponent) * Math.Pow(second, 1 - cone.Exponent);
        return first >= 0 && second >= 0 && Vectors.Norm(slack[2..]) <= most;
    }

    /// <summary>Puts every multiplier into its interval or its dual cone.</summary>
    public static void MoveIntoDual(ConicProgram program, Span<double> y)
    {
        ReadOnlySpan<Row> rows = program.Rows;
        for (int i = 0; i < rows.Length; i++)
            y[i] = y[i] < rows[i].Lower ? rows[i].Lower : y[i] > rows[i].Upper ? rows[i].Upper : y[i];
        foreach (Cone cone in program.Cones)
            MoveIntoDual(cone, y[cone.First..cone.End]);
    }
}
