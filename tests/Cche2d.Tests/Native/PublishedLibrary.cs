using System.Runtime.InteropServices;
using System.Text;

namespace Cche2d.Tests.Native;

/// <summary>One build that ./build.sh published into the Python package, called as C would call it.</summary>
internal sealed unsafe class PublishedLibrary(string build)
{
    private readonly nint library = NativeLibrary.Load(
        Path.Combine(Header.Repository, "python", "cche2d", "native", build, FileName)
    );

    public string LastError => Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Find("last_error"))())!;

    public int VectorLanes => ((delegate* unmanaged<int>)Find("vector_lanes"))();

    private static string FileName =>
        OperatingSystem.IsWindows() ? "cche2d.dll"
        : OperatingSystem.IsMacOS() ? "libcche2d.dylib"
        : "libcche2d.so";

    public bool Exports(string name) => NativeLibrary.TryGetExport(library, name, out _);

    public int MeshCreate(long rows, long columns, double[]? x, double[] y, double[] bed, out nint mesh)
    {
        var create = (delegate* unmanaged<long, long, double*, double*, double*, byte*, nint*, int>)Find(
            "mesh_create"
        );
        fixed (double* xs = x)
        fixed (double* ys = y)
        fixed (double* beds = bed)
        fixed (nint* handle = &mesh)
        {
            return create(rows, columns, xs, ys, beds, null, handle);
        }
    }

    public int Create(nint mesh, string settings, out nint model)
    {
        fixed (byte* text = Utf8(settings))
        fixed (nint* handle = &model)
        {
            return ((delegate* unmanaged<nint, byte*, nint*, int>)Find("create"))(mesh, text, handle);
        }
    }

    public int Save(nint model, string path)
    {
        fixed (byte* text = Utf8(path))
        {
            return ((delegate* unmanaged<nint, byte*, int>)Find("save"))(model, text);
        }
    }

    public int Load(string path, out nint model)
    {
        fixed (byte* text = Utf8(path))
        fixed (nint* handle = &model)
        {
            return ((delegate* unmanaged<byte*, nint*, int>)Find("load"))(text, handle);
        }
    }

    public int Free(string function, nint handle) => ((delegate* unmanaged<nint, int>)Find(function))(handle);

    public int Step(nint model, long steps) =>
        ((delegate* unmanaged<nint, long, int>)Find("step"))(model, steps);

    public int RunUntil(nint model, double time) =>
        ((delegate* unmanaged<nint, double, int>)Find("run_until"))(model, time);

    public int GetTime(nint model, double* time) =>
        ((delegate* unmanaged<nint, double*, int>)Find("get_time"))(model, time);

    public int GetField(nint model, string name, int location, double[] values)
    {
        var getField = (delegate* unmanaged<nint, byte*, int, double*, nuint, int>)Find("get_field");
        fixed (byte* text = Utf8(name))
        fixed (double* buffer = values)
        {
            return getField(model, text, location, buffer, (nuint)values.Length);
        }
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private nint Find(string function) => NativeLibrary.GetExport(library, $"cche2d_{function}");
}
