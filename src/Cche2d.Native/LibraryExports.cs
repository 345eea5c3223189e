using System.Runtime.InteropServices;
using Cche2d.Simulation.Fields;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>
/// The functions of cche2d.h that describe the library. The texts that they give are never freed.
/// </summary>
internal static unsafe class LibraryExports
{
    private static readonly nint VersionText = Marshal.StringToCoTaskMemUTF8(
        typeof(Status).Assembly.GetName().Version!.ToString(3)
    );
    private static readonly nint[] FieldNames =
    [
        .. FieldCatalogue.All.Select(field => Marshal.StringToCoTaskMemUTF8(field.Name)),
    ];
    private static readonly nint[] FieldUnits =
    [
        .. FieldCatalogue.All.Select(field => Marshal.StringToCoTaskMemUTF8(field.Unit)),
    ];

    [UnmanagedCallersOnly(EntryPoint = "cche2d_last_error")]
    private static byte* GetLastError() => LastError.Message;

    [UnmanagedCallersOnly(EntryPoint = "cche2d_last_status")]
    private static Status GetLastStatus() => LastError.Status;

    [UnmanagedCallersOnly(EntryPoint = "cche2d_vector_lanes")]
    private static int VectorLanes() => Wide.Count;

    [UnmanagedCallersOnly(EntryPoint = "cche2d_limit_threads")]
    private static int LimitThreads(int threads) => Compute.Cores.Limit(threads);

    [UnmanagedCallersOnly(EntryPoint = "cche2d_version")]
    private static byte* Version() => (byte*)VersionText;

    [UnmanagedCallersOnly(EntryPoint = "cche2d_field_name")]
    private static byte* FieldName(int index) => (byte*)FieldNames.ElementAtOrDefault(index);

    [UnmanagedCallersOnly(EntryPoint = "cche2d_field_unit")]
    private static byte* FieldUnit(int index) => (byte*)FieldUnits.ElementAtOrDefault(index);
}
