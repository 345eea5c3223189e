using System.Runtime.InteropServices;
using Cche2d.Coupling;

namespace Cche2d.Native.Bmi;

/// <summary>What get_value_ptr points to.</summary>
/// <param name="lent">The host's own memory; null to allocate some.</param>
internal sealed unsafe class SharedBuffer(int count, double* lent = null) : ISharedBuffer
{
    private readonly bool isOwn = lent is null;

    public nint Address { get; } =
        (nint)(lent is null ? NativeMemory.Alloc((nuint)count, sizeof(double)) : lent);

    public Span<double> Values => new((void*)Address, count);

    public void Dispose() => NativeMemory.Free(isOwn ? (void*)Address : null);
}
