using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>A vector of three numbers.</summary>
internal readonly record struct Triple(double A, double B, double C)
{
    public Triple(ReadOnlySpan<double> elements)
        : this(elements[0], elements[1], elements[2])
    {
    }

    [MethodImpl(Jit.Inline)]
    public static Triple operator +(Triple p, Triple q) => new(p.A + q.A, p.B + q.B, p.C + q.C);

    [MethodImpl(Jit.Inline)]
    public static Triple operator -(Triple p, Triple q) => new(p.A - q.A, p.B - q.B, p.C - q.C);

    [MethodImpl(Jit.Inline)]
    public static Triple operator *(double factor, Triple p) => new(factor * p.A, factor * p.B, factor * p.C);

    [MethodImpl(Jit.Inline)]
    public double Dot(Triple q) => (A * q.A) + (B * q.B) + (C * q.C);

    public Triple Cross(Triple q) => new((B * q.C) - (C * q.B), (C * q.A) - (A * q.C), (A * q.B) - (B * q.A));

    public Triple Unit() => 1 / Math.Sqrt(Dot(this)) * this;

    public void CopyTo(Span<double> elements) => (elements[0], elements[1], elements[2]) = (A, B, C);
}

/// <summary>
/// The upper triangular R of a 3 × 3 matrix RᵀR that is a sum of squares. Built by rotations, it keeps the digits that the sum itself would
/// lose.
/// </summary>
internal record struct Triangle(double AA, double AB, double AC, double BB, double BC, double CC)
{
    /// <summary>Adds the outer product of <paramref name="row"/> with itself to RᵀR.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddSquare(Triple row)
    {
        (double a, double b, double c) = row;
        if (a != 0)
        {
            double length = Math.Sqrt((AA * AA) + (a * a));
            (double cosine, double sine) = (AA / length, a / length);
            AA = length;
            (AB, b) = ((cosine * AB) + (sine * b), (cosine * b) - (sine * AB));
            (AC, c) = ((cosine * AC) + (sine * c), (cosine * c) - (sine * AC));
        }

        if (b != 0)
        {
            double length = Math.Sqrt((BB * BB) + (b * b));
            (double cosine, double sine) = (BB / length, b / length);
            (BB, BC, c) = (length, (cosine * BC) + (sine * c), (cosine * c) - (sine * BC));
        }

        CC = Math.Sqrt((CC * CC) + (c * c));
    }

    [MethodImpl(Jit.Inline)]
    public readonly Triple Times(Triple p) => new((AA * p.A) + (AB * p.B) + (AC * p.C), (BB * p.B) + (BC * p.C), CC * p.C);

    [MethodImpl(Jit.Inline)]
    public readonly Triple TransposeTimes(Triple p) => new(AA * p.A, (AB * p.A) + (BB * p.B), (AC * p.A) + (BC * p.B) + (CC * p.C));

    public readonly Triangle Times(Triangle q) =>
        new(AA * q.AA, (AA * q.AB) + (AB * q.BB), (AA * q.AC) + (AB * q.BC) + (AC * q.CC), BB * q.BB, (BB * q.BC) + (BC * q.CC), CC * q.CC);

    public readonly Triangle Inverse()
    {
        (double a, double b, double c) = (1 / AA, 1 / BB, 1 / CC);
        return new(a, -AB * a * b, ((AB * b * BC) - AC) * a * c, b, -BC * b * c, c);
    }
}
