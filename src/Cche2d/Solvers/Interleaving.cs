using System.Numerics;
using Singles = System.Numerics.Vector<float>;

namespace Cche2d.Solvers;

/// <summary>Moves single-precision values between column order and even and odd halves.</summary>
internal static class Interleaving
{
    [MethodImpl(AggressiveInlining)]
    public static void Split(Singles first, Singles second, SingleField even, SingleField odd, nint k)
    {
        Vector<ulong> firstPairs = Vector.AsVectorUInt64(first);
        Vector<ulong> secondPairs = Vector.AsVectorUInt64(second);
        even[k] = Vector.AsVectorSingle(Vector.Narrow(firstPairs, secondPairs));
        odd[k] = Vector.AsVectorSingle(Vector.Narrow(firstPairs >> 32, secondPairs >> 32));
    }

    [MethodImpl(AggressiveInlining)]
    public static (Singles First, Singles Second) Merge(Singles even, Singles odd)
    {
        Vector<uint> evenBits = Vector.AsVectorUInt32(even);
        Vector<uint> oddBits = Vector.AsVectorUInt32(odd);
        return (
            Vector.AsVectorSingle(Vector.WidenLower(evenBits) | (Vector.WidenLower(oddBits) << 32)),
            Vector.AsVectorSingle(Vector.WidenUpper(evenBits) | (Vector.WidenUpper(oddBits) << 32))
        );
    }
}
