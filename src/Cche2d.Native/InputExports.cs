using System.Runtime.InteropServices;
using Cche2d.Formats;
using Cche2d.Simulation;
using static Cche2d.Native.Arguments;

namespace Cche2d.Native;

/// <summary>The functions of cche2d.h that look over input before a run.</summary>
internal static unsafe class InputExports
{
    [UnmanagedCallersOnly(EntryPoint = "cche2d_describe_gaps")]
    private static Status DescribeGaps(
        double* times,
        nuint count,
        nuint* before,
        byte* text,
        nuint capacity,
        nuint* size
    )
    {
        try
        {
            var gaps = RecordGaps.Find(Buffer(times, count).ToArray());
            Out(before) = (nuint)(gaps?.Before ?? 0);
            Deliver(gaps?.Warning ?? "", text, capacity, size);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cche2d_list_case_inputs")]
    private static Status ListCaseInputs(byte* casePath, byte* text, nuint capacity, nuint* size)
    {
        try
        {
            Deliver(string.Join('\n', CaseInputs.Of(Text(casePath))), text, capacity, size);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }
}
