using System.Runtime.InteropServices;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>The functions of cche2d.h that read a model or the library.</summary>
internal static unsafe class QueryExports
{
    [UnmanagedCallersOnly(EntryPoint = "cche2d_last_error")]
    private static byte* GetLastError() => LastError.Message;

    [UnmanagedCallersOnly(EntryPoint = "cche2d_vector_lanes")]
    private static int VectorLanes() => Wide.Count;

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_time")]
    private static Status GetTime(nint model, double* time)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(time) = lease.Model.Time;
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
            Out(time) = lease.Model.MorphologicalTime;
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
            Deliver(lease.Model.Text(Text(name)), text, capacity, size);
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
            Out(dt) = lease.Model.Dt;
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
            Out(count) = lease.Model.Count(Text(name));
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
            (Out(rows), Out(columns)) = (lease.Model.Mesh.Rows, lease.Model.Mesh.Columns);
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
            lease.Model.GetField(Text(name), ToLocation(location), Buffer(values, count));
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
            lease.Model.Sample(Text(name), Buffer(x, count), Buffer(y, count), Buffer(values, count));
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
            Out(discharge) = lease.Model.Discharge(Text(name));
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
            var (initial, stored, inflow, outflow, sources, missing) = lease.Model.Budget(Text(name));
            Out(budget) = new(initial, stored, inflow, outflow, sources, missing);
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
            lease.Model.GetHistory(Buffer(velocity, count), Buffer(surface, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_get_discharge_through")]
    private static Status GetDischargeThrough(nint model, double* x, double* y, nuint count, double* discharge)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            Out(discharge) = lease.Model.Discharge(Buffer(x, count), Buffer(y, count));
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
            Deliver(lease.Model.Monitor(Text(name)), values, capacity, count);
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
            Out(mesh) = 0;
            using var lease = Handles.Borrow(model);
            *mesh = Handles.Add(lease.Model.Mesh);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    /// <summary>cche2d_budget.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct NativeBudget(double Initial, double Stored, double Inflow, double Outflow, double Sources, double Error);
}
