using System.Numerics;

namespace Cche2d.Compute;

/// <summary>
/// eˣ and ln x to about 13 digits, for kernels that spend most of their time in them. Those of .NET also handle
/// infinities and subnormal numbers, and so are too long to inline.
/// </summary>
internal static class Transcendentals
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>Adding this rounds a number to a whole one, which is then in the lowest bits.</summary>
    private const double Rounder = 6755399441055744;

    private const int FractionBits = 52;

    /// <summary>For |x| below 700.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Exp(Wide x)
    {
        // eˣ = 2ⁿ eʳ with |r| ≤ ½ ln 2. Estrin's grouping of the series keeps its terms from waiting for each other.
        Wide rounded = Line(Rounder, 1 / Ln2, x);
        Wide r = Fused(x, new Wide(-Ln2), rounded - Rounder);
        Wide r2 = r * r;
        Wide r4 = r2 * r2;
        Wide low = Fused(1 + r, Line(1.0 / 2, 1.0 / 6, r), r2);
        Wide middle = Fused(Line(1.0 / 24, 1.0 / 120, r), Line(1.0 / 720, 1.0 / 5040, r), r2);
        Wide high = Fused(Line(1.0 / 40320, 1.0 / 362880, r), Line(1.0 / 3628800, 1.0 / 39916800, r), r2);
        Wide series = Fused(low, Fused(middle, high, r4), r4);
        return series
            * Vector.AsVectorDouble((Vector.AsVectorInt64(rounded) + new Vector<long>(1023)) << FractionBits);
    }

    /// <summary>For x from 1e-300 to 1e300.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Log(Wide x)
    {
        // x = 2ⁿ m with m from √½ to √2, and ln m = 2 artanh s with s = (m − 1)/(m + 1).
        var bits = Vector.AsVectorInt64(x);
        var one = Vector.AsVectorInt64(Wide.One);
        var biased = (bits + (one - Vector.AsVectorInt64(new Wide(0.7071067811865476)))) >>> FractionBits;
        Wide m = Vector.AsVectorDouble(bits - (biased << FractionBits) + one);
        Wide n = Vector.AsVectorDouble(biased + Vector.AsVectorInt64(new Wide(Rounder))) - (Rounder + 1023);
        Wide s = (m - 1) / (m + 1);
        Wide z = s * s;
        Wide z2 = z * z;
        Wide low = Fused(Line(2, 2.0 / 3, z), Line(2.0 / 5, 2.0 / 7, z), z2);
        Wide high = Fused(
            Line(2.0 / 9, 2.0 / 11, z),
            Fused(Line(2.0 / 13, 2.0 / 15, z), new Wide(2.0 / 17), z2),
            z2
        );
        return Fused(Ln2 * n, s, Fused(low, high, z2 * z2));
    }

    /// <summary>a + b x.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Fused(Wide a, Wide b, Wide x) => Vector.MultiplyAddEstimate(b, x, a);

    [MethodImpl(AggressiveInlining)]
    private static Wide Line(double a, double b, Wide x) => Fused(new Wide(a), new Wide(b), x);
}
