using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace Cche2d.Compute;

/// <summary>One value per node, cell or edge, in native memory that a <see cref="FieldPool"/> owns.</summary>
internal readonly unsafe struct Field(double* origin)
{
    /// <summary>In values. A prefetch beyond the field's end does no harm.</summary>
    private const int PrefetchDistance = 64;

    /// <summary>The values from index <paramref name="k"/> on, one per lane.</summary>
    public Wide this[nint k]
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector.Load(origin + k);
        [MethodImpl(AggressiveInlining)]
        set => value.Store(origin + k);
    }

    [MethodImpl(AggressiveInlining)]
    public ref double At(nint k) => ref origin[k];

    /// <summary>
    /// Asks for the values that a sweep will soon reach. The processor foresees that by itself, but not in a
    /// loop over many fields.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Prefetch(nint k)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(origin + k + PrefetchDistance);
        }
    }

    public double Mean(ReadOnlySpan<nint> indices)
    {
        double sum = 0;
        foreach (nint k in indices)
        {
            sum += origin[k];
        }

        return sum / indices.Length;
    }

    public Span<double> Slice(nint k, int length) => new(origin + k, length);
}

/// <summary>A single-precision field, for preconditioners.</summary>
internal readonly unsafe struct SingleField(float* origin)
{
    public Vector<float> this[nint k]
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector.Load(origin + k);
        [MethodImpl(AggressiveInlining)]
        set => value.Store(origin + k);
    }
}

/// <summary>A run of values in native memory that a <see cref="FieldPool"/> owns.</summary>
internal readonly unsafe struct NativeList<T>(T* start, int length)
    where T : unmanaged
{
    public int Length => length;

    public ref T this[nint index] => ref start[index];

    public Span<T> Slice(int first, int count) => new Span<T>(start, length).Slice(first, count);
}
