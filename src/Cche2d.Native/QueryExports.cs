using System.Runtime.InteropServices;
using Cche2d.Meshes;
using Cche2d.Simulation;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>The functions of cche2d.h that read a model.</summary>
internal static unsafe class QueryExports
{
    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_time")]
    private static Status GetTime(nint model, double* time)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(time) = lease.Item.Time;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_morphological_time")]
    private static Status GetMorphologicalTime(nint model, double* time)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(time) = lease.Item.MorphologicalTime;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_text")]
    private static Status GetText(nint model, byte* name, byte* text, nuint capacity, nuint* size)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Deliver(lease.Item.Text(Text(name)), text, capacity, size);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_dt")]
    private static Status GetDt(nint model, double* dt)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(dt) = lease.Item.Dt;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_count")]
    private static Status GetCount(nint model, byte* name, long* count)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(count) = lease.Item.Count(Text(name));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_shape")]
    private static Status GetShape(nint model, long* rows, long* columns)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(rows) = lease.Item.Mesh.Rows;
            Out(columns) = lease.Item.Mesh.Columns;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_field")]
    private static Status GetField(nint model, byte* name, int location, double* values, nuint count)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Item.GetField(Text(name), ToLocation(location), Buffer(values, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_sample")]
    private static Status Sample(nint model, byte* name, double* x, double* y, double* values, nuint count)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Item.Sample(Text(name), Buffer(x, count), Buffer(y, count), Buffer(values, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_rasterize")]
    private static Status Rasterize(
        nint model,
        byte* name,
        double west,
        double north,
        double spacing,
        long rows,
        long columns,
        double* values,
        nuint count
    )
    {
        try
        {
            using var lease = Handles.Borrow(model);
            var grid = new PixelGrid(new Point(west, north), spacing, rows, columns);
            lease.Item.Rasterize(Text(name), grid, Buffer(values, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_discharge")]
    private static Status GetDischarge(nint model, byte* name, double* discharge)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(discharge) = lease.Item.ForcingSet.Discharge(Text(name));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_volume")]
    private static Status GetVolume(nint model, byte* name, double* volume)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(volume) = lease.Item.ForcingSet.Volume(Text(name));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_budget")]
    private static Status GetBudget(nint model, byte* name, NativeBudget* budget)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            var (initial, stored, inflow, outflow, sources, missing) = lease.Item.Budget(Text(name));
            Out(budget) = new NativeBudget(initial, stored, inflow, outflow, sources, missing);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_convergence")]
    private static Status GetConvergence(nint model, double* velocity, double* surface, nuint count)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Item.GetHistory(Buffer(velocity, count), Buffer(surface, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_discharge_through")]
    private static Status GetDischargeThrough(
        nint model,
        double* x,
        double* y,
        nuint count,
        double* discharge
    )
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(discharge) = lease.Item.Discharge(Buffer(x, count), Buffer(y, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_monitor")]
    private static Status GetMonitor(nint model, byte* name, double* values, nuint capacity, nuint* count)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Deliver(lease.Item.Monitor(Text(name)), values, capacity, count);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_structure")]
    private static Status GetStructure(nint model, byte* name, double* values, nuint capacity, nuint* count)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Deliver(lease.Item.StructureRecord(Text(name)), values, capacity, count);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_structure_last")]
    private static Status GetStructureLast(nint model, byte* name, double* values)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            var records = lease.Item.StructureRecord(Text(name));
            records[^StructureRecords.Columns..].CopyTo(Buffer(values, StructureRecords.Columns));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_mesh")]
    private static Status GetMesh(nint model, nint* mesh)
    {
        try
        {
            PrepareHandle(mesh);
            using var lease = Handles.Borrow(model);
            *mesh = Handles.Add(lease.Item.Mesh);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    /// <summary>cche2d_budget.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct NativeBudget(
        double Initial,
        double Stored,
        double Inflow,
        double Outflow,
        double Sources,
        double Error
    );
}
