using System.Runtime.InteropServices;

namespace Cche2d.Compute;

/// <summary>
/// Zero-filled native memory, handed out from large chunks and freed all at once. A kernel reads a
/// score of fields together, and on ordinary pages it would wait mostly for address translation; so
/// on Linux the chunks ask for huge pages.
/// </summary>
internal sealed unsafe partial class Arena(long chunkBytes, bool mayBeHuge = true) : IDisposable
{
    private const int CacheLine = 64;
    private const int Page = 4096;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private readonly List<nint> chunks = [];
    private nint next;
    private nint end;
    private int taken;

    /// <summary>Aligned to a cache line.</summary>
    public nint Take(long bytes)
    {
        if (next + Page + bytes > end)
        {
            AddChunk(Math.Max(chunkBytes, Page + bytes));
        }

        // Each piece starts on another line of its page, or they would all share one cache set.
        int offsetInPage = taken * 5 * CacheLine;
        nint start = next + ((offsetInPage - next) & (Page - 1));
        taken++;
        next = start + (nint)bytes;
        return start;
    }

    public void Dispose()
    {
        foreach (nint chunk in chunks)
        {
            NativeMemory.Free((void*)chunk);
        }

        chunks.Clear();
        next = 0;
        end = 0;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint bytes, int advice);

    private void AddChunk(long bytes)
    {
        bool huge = mayBeHuge && OperatingSystem.IsLinux() && bytes >= 2 * HugePage;
        chunks.EnsureCapacity(chunks.Count + 1);
        next = (nint)NativeMemory.AllocZeroed((nuint)(bytes + (huge ? HugePage : 0)));
        chunks.Add(next);
        if (huge)
        {
            // Only advice: a system without huge pages refuses it, and nothing is lost.
            next += -next & (HugePage - 1);
            _ = Advise(next, (nuint)bytes, AdviseHugePages);
        }

        end = next + (nint)bytes;
    }
}
