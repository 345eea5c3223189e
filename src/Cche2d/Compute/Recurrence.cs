using System.Numerics;
using System.Runtime.Intrinsics;

namespace Cche2d.Compute;

/// <summary>
/// Solves x = b + w x_before along the lanes of a vector, by doubling the distance that each lane has summed.
/// </summary>
internal static class Recurrence
{
    /// <summary>
    /// For two right-hand sides. Each carry is the x before the first lane, in every lane, and is left ready
    /// for the next vector.
    /// </summary>
    /// <param name="direction">1 from the first lane to the last, and −1 back.</param>
    [MethodImpl(AggressiveInlining)]
    public static (Wide First, Wide Second) Solve(
        Wide weight,
        Wide first,
        Wide second,
        ref Wide firstCarry,
        ref Wide secondCarry,
        int direction
    )
    {
        DoubleReach(ref weight, ref first, ref second, direction);
        if (Wide.Count > 2)
        {
            DoubleReach(ref weight, ref first, ref second, 2 * direction);
        }

        if (Wide.Count > 4)
        {
            DoubleReach(ref weight, ref first, ref second, 4 * direction);
        }

        first += weight * firstCarry;
        second += weight * secondCarry;
        var last = new Vector<long>(direction > 0 ? Wide.Count - 1 : 0);
        firstCarry = Pick(first, last);
        secondCarry = Pick(second, last);
        return (first, second);
    }

    [MethodImpl(AggressiveInlining)]
    private static void DoubleReach(ref Wide weight, ref Wide first, ref Wide second, int distance)
    {
        var from = Vector<long>.Indices - new Vector<long>(distance);
        var laneCount = new Vector<ulong>((ulong)Wide.Count);
        var inside = Vector.AsVectorDouble(Vector.LessThan(Vector.AsVectorUInt64(from), laneCount));
        var lanes = from & new Vector<long>(Wide.Count - 1);
        var reaching = inside & weight;
        first += reaching * Pick(first, lanes);
        second += reaching * Pick(second, lanes);
        weight = Select(inside, weight * Pick(weight, lanes), weight);
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide Pick(Wide values, Vector<long> lanes) =>
        Wide.Count == 8 ? Vector512.ShuffleNative(values.AsVector512(), lanes.AsVector512()).AsVector()
        : Wide.Count == 4 ? Vector256.ShuffleNative(values.AsVector256(), lanes.AsVector256()).AsVector()
        : Vector128.ShuffleNative(values.AsVector128(), lanes.AsVector128()).AsVector();
}
