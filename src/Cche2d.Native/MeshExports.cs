using System.Runtime.InteropServices;
using Cche2d.Meshes;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>The functions of cche2d.h that make and read meshes.</summary>
internal static unsafe class MeshExports
{
    [UnmanagedCallersOnly(EntryPoint = "cche2d_mesh_create")]
    private static Status Create(long rows, long columns, double* x, double* y, double* bed, byte* active, nint* mesh)
    {
        try
        {
            Out(mesh) = 0;
            Mesh.CheckSize(rows, columns);
            nuint nodes = (nuint)(rows * columns), cells = (nuint)((rows - 1) * (columns - 1));
            *mesh = Handles.Add(new Mesh(
                (int)rows, (int)columns, Buffer(x, nodes).ToArray(), Buffer(y, nodes).ToArray(), Buffer(bed, nodes).ToArray(),
                active is null ? null : Array.ConvertAll(Buffer(active, cells).ToArray(), flag => flag != 0)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_mesh_get")]
    private static Status Get(nint mesh, byte* name, double* values, nuint count)
    {
        try
        {
            Handles.GetMesh(mesh).Read(Text(name), Buffer(values, count));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_mesh_free")]
    private static Status Free(nint mesh)
    {
        try
        {
            Handles.FreeMesh(mesh);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }
}
