using System.Numerics;
using System.Runtime.InteropServices;

namespace Cche2d.Compute;

internal static class Flags
{
    /// <summary>flags |= others, element by element.</summary>
    public static void Include(Span<bool> flags, ReadOnlySpan<bool> others)
    {
        Span<byte> to = MemoryMarshal.AsBytes(flags);
        ReadOnlySpan<byte> from = MemoryMarshal.AsBytes(others);
        int n = 0;
        for (; n + Vector<byte>.Count <= to.Length; n += Vector<byte>.Count)
        {
            var union = new Vector<byte>(to[n..]) | new Vector<byte>(from[n..]);
            union.CopyTo(to[n..]);
        }

        for (; n < to.Length; n++)
        {
            to[n] |= from[n];
        }
    }
}
