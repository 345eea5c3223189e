using System.Numerics;
using Singles = System.Numerics.Vector<float>;

namespace Cche2d.Solvers;

/// <summary>Moves single-precision values between column order and even and odd halves.</summary>
internal static class Interleaving
{
    [MethodImpl(AggressiveInlining)]
    public static void Split(Singles first, Singles second, SingleField even, SingleField odd, nint k)
    {
        Vector<ulong> a = Vector.AsVectorUInt64(first);
        Vector<ulong> b = Vector.AsVectorUInt64(second);
        even[k] = Vector.AsVectorSingle(Vector.Narrow(a, b));
        odd[k] = Vector.AsVectorSingle(Vector.Narrow(a >> 32, b >> 32));
    }

    [MethodImpl(AggressiveInlining)]
    public static (Singles First, Singles Second) Merge(Singles even, Singles odd)
    {
        Vector<uint> a = Vector.AsVectorUInt32(even);
        Vector<uint> b = Vector.AsVectorUInt32(odd);
        return (
            Vector.AsVectorSingle(Vector.WidenLower(a) | (Vector.WidenLower(b) << 32)),
            Vector.AsVectorSingle(Vector.WidenUpper(a) | (Vector.WidenUpper(b) << 32))
        );
    }
}
