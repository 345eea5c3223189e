using System.Runtime.InteropServices;
using Cche2d.Simulation;
using Cche2d.Simulation.Settings;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>The functions of cche2d.h that make, run and change models.</summary>
internal static unsafe class ModelExports
{
    [UnmanagedCallersOnly(EntryPoint = "cche2d_create")]
    private static Status Create(nint mesh, byte* settings, nint* model) => NewModel(mesh, settings, null, 0, model);

    [UnmanagedCallersOnly(EntryPoint = "cche2d_create_with_arrays")]
    private static Status CreateWithArrays(nint mesh, byte* settings, NativeArray* arrays, nuint count, nint* model) =>
        NewModel(mesh, settings, arrays, count, model);

    [UnmanagedCallersOnly(EntryPoint = "cche2d_free")]
    private static Status Free(nint model)
    {
        try
        {
            Handles.FreeModel(model);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_step")]
    private static Status Step(nint model, long steps)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Model.Step(steps);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_run_until")]
    private static Status RunUntil(nint model, double time)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Model.RunUntil(time);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_run_to_steady")]
    private static Status RunToSteady(nint model, double tolerance, long maxSteps, int* converged, long* steps)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            (Out(converged), Out(steps)) = (0, 0);
            *converged = lease.Model.RunToSteady(tolerance, maxSteps) ? 1 : 0;
            *steps = lease.Model.History.Count;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_set_field")]
    private static Status SetField(nint model, byte* name, int location, double* values, nuint count)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Model.SetField(Text(name), ToLocation(location), Buffer(values, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_set_boundary")]
    private static Status SetBoundary(nint model, byte* name, byte* value)
    {
        try
        {
            using var lease = Handles.Borrow(model);
            lease.Model.SetBoundary(Text(name), Text(value));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    private static Status NewModel(nint mesh, byte* settings, NativeArray* arrays, nuint count, nint* model)
    {
        try
        {
            Out(model) = 0;
            var known = Handles.GetMesh(mesh);
            *model = Handles.Add(new Model(known, new ModelSettings(Text(settings), known, Arguments.Copy(arrays, count))));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }
}
