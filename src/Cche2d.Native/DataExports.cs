using System.Runtime.InteropServices;
using Cche2d.Meshes;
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

    [UnmanagedCallersOnly(EntryPoint = "cche2d_sample_raster")]
    private static Status SampleRaster(
        NativeArray* raster,
        double* transform,
        double* x,
        double* y,
        double* values,
        nuint count
    )
    {
        try
        {
            Span<double> pixels = View(Out(raster), "raster");
            Span<double> xs = Buffer(x, count);
            Span<double> ys = Buffer(y, count);
            Span<double> results = Buffer(values, count);
            for (int n = 0; n < results.Length; n++)
            {
                var point = new Point(xs[n], ys[n]);
                results[n] = pixels.IsEmpty
                    ? double.NaN
                    : Raster.Sample(pixels, (int)raster->Columns, Buffer(transform, count: 6), point);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }
}
