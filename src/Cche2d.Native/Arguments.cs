using System.Runtime.InteropServices;
using Cche2d.Meshes;
using Cche2d.Settings;

namespace Cche2d.Native;

/// <summary>cche2d_array.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeArray
{
    public byte* Name;
    public double* Values;
    public long Rows;
    public long Columns;
}

/// <summary>Checked views of what C passes in.</summary>
internal static unsafe class Arguments
{
    public static ref T Out<T>(T* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "")
        where T : unmanaged
    {
        if (pointer is null)
        {
            throw IsNull(name);
        }

        return ref *pointer;
    }

    /// <summary>Comes first in every function that makes a handle, which stays null if it fails.</summary>
    public static void PrepareHandle(
        nint* handle,
        [CallerArgumentExpression(nameof(handle))] string name = ""
    )
    {
        Out(handle, name) = 0;
        Handles.RequireOwnProcess();
    }

    public static string Text(byte* text, [CallerArgumentExpression(nameof(text))] string name = "") =>
        Marshal.PtrToStringUTF8((nint)text) ?? throw IsNull(name);

    public static Span<T> Buffer<T>(
        T* values,
        nuint count,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
        where T : unmanaged
    {
        if (count > int.MaxValue)
        {
            throw new InputException($"{name}: a count of {count} is too large.");
        }

        if (values is null && count > 0)
        {
            throw IsNull(name);
        }

        return new Span<T>(values, (int)count);
    }

    /// <summary>Reports how many values there are, and copies them unless the buffer is null.</summary>
    public static void Deliver<T>(ReadOnlySpan<T> values, T* buffer, nuint capacity, nuint* count)
        where T : unmanaged
    {
        Out(count) = (nuint)values.Length;
        if (buffer is not null && !values.TryCopyTo(Buffer(buffer, capacity)))
        {
            throw new InputException($"The buffer holds {capacity} values, but {values.Length} are needed.");
        }
    }

    /// <summary>The same for text, as UTF-8 with a final null.</summary>
    public static void Deliver(string text, byte* buffer, nuint capacity, nuint* size) =>
        Deliver<byte>(System.Text.Encoding.UTF8.GetBytes(text + '\0'), buffer, capacity, size);

    public static Location ToLocation(int location)
    {
        if (location is not (0 or 1))
        {
            throw new InputException(
                $"location must be CCHE2D_NODES (0) or CCHE2D_CELLS (1), but is {location}."
            );
        }

        return (Location)location;
    }

    public static Dictionary<string, NamedArray> Copy(NativeArray* arrays, nuint count)
    {
        var copies = new Dictionary<string, NamedArray>();
        foreach (var array in Buffer(arrays, count))
        {
            string name = Text(array.Name, "An array's name");
            var values = View(array, name);
            Memory.Require(8.0 * values.Length, name);
            copies[name] = new NamedArray(array.Rows, array.Columns, values.ToArray());
        }

        return copies;
    }

    public static Span<double> View(NativeArray array, string name)
    {
        if (array.Rows is < 0 or > int.MaxValue || array.Columns is < 0 or > int.MaxValue)
        {
            throw new InputException($"{name} cannot have {array.Rows} rows and {array.Columns} columns.");
        }

        return Buffer(array.Values, (nuint)(array.Rows * array.Columns), name);
    }

    /// <summary>The address of a UTF-8 literal, which never moves.</summary>
    public static byte* Literal(ReadOnlySpan<byte> literal) =>
        (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(literal));

    private static InputException IsNull(string name) => new($"{name} is a null pointer.");
}
