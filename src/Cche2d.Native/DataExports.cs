using System.Runtime.InteropServices;
using Cche2d.Settings;
using Cche2d.Simulation;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>The functions of cche2d.h that read series, tables and terrains.</summary>
internal static unsafe class DataExports
{
    [UnmanagedCallersOnly(EntryPoint = "cche2d_data_read")]
    private static Status Read(byte* request, nint* data)
    {
        try
        {
            PrepareHandle(data);
            *data = Handles.Add(new DataFile(Setting.Parse(Text(request), "")));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_data_get")]
    private static Status Get(nint data, byte* name, double* values, nuint capacity, nuint* count)
    {
        try
        {
            Deliver<double>(Handles.Get<DataFile>(data).Numbers(Text(name)), values, capacity, count);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_data_get_text")]
    private static Status GetText(nint data, byte* name, byte* text, nuint capacity, nuint* size)
    {
        try
        {
            Deliver(Handles.Get<DataFile>(data).Text(Text(name)), text, capacity, size);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_data_free")]
    private static Status Free(nint data)
    {
        try
        {
            Handles.Free<DataFile>(data);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }
}
