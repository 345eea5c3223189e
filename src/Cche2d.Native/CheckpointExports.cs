using System.Runtime.InteropServices;
using Cche2d.Simulation;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>The functions of cche2d.h that save, load and copy models.</summary>
internal static unsafe class CheckpointExports
{
    [UnmanagedCallersOnly(EntryPoint = "cche2d_save")]
    private static Status Save(nint model, byte* path)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Item.Save(Text(path));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_load")]
    private static Status Load(byte* path, nint* model)
    {
        try
        {
            PrepareHandle(model);
            *model = Handles.Add(Model.Load(Text(path)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_serialize")]
    private static Status Serialize(nint model, byte* bytes, nuint capacity, nuint* size)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            using var stream = new MemoryStream();
            lease.Item.Save(stream);
            Deliver<byte>(stream.GetBuffer().AsSpan(0, (int)stream.Length), bytes, capacity, size);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_deserialize")]
    private static Status Deserialize(byte* bytes, nuint size, nint* model)
    {
        try
        {
            PrepareHandle(model);
            using var stream = new MemoryStream(Buffer(bytes, size).ToArray());
            *model = Handles.Add(Model.Load(stream, "The data"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_copy")]
    private static Status CopyModel(nint model, byte* settings, NativeArray* arrays, nuint count, nint* copy)
    {
        try
        {
            PrepareHandle(copy);
            using var lease = Handles.Borrow(model);
            *copy = Handles.Add(lease.Item.Copy(Text(settings), Arguments.Copy(arrays, count)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }
}
