namespace Cche2d.Compute;

/// <summary>Refuses what would not fit. A system that overcommits grants any request, and kills the process when it is used.</summary>
internal static class Memory
{
    /// <summary>Smaller requests are not worth the asking.</summary>
    private const double Trivial = 32e6;

    public static void Require(double bytes, string purpose)
    {
        if (bytes > Trivial && Available() is var available && bytes > available)
        {
            throw new InputException(
                $"{purpose} needs about {bytes / 1e9:0.0#} GB of memory, but {Math.Max(available, 0) / 1e9:0.0#} GB is available. Use a smaller mesh, or close other models."
            );
        }
    }

    /// <summary>Gives the system back what a set-up with arrays of this size has left behind. Steps allocate nothing, so no collection would follow.</summary>
    public static void ReturnGarbage(double arrayBytes)
    {
        if (arrayBytes > Trivial / 16)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <summary>The least of what the machine, the container and the limit on address space leave (bytes).</summary>
    private static double Available()
    {
        double free = 1024 * (Entry("/proc/meminfo", "MemAvailable:") + Entry("/proc/meminfo", "SwapFree:"));
        double inContainer = Math.Min(
            Entry("/sys/fs/cgroup/memory.max", "") - Entry("/sys/fs/cgroup/memory.stat", "anon ", 0),
            Entry("/sys/fs/cgroup/memory/memory.limit_in_bytes", "")
                - Entry("/sys/fs/cgroup/memory/memory.stat", "total_rss ", 0)
        );
        double addresses =
            Entry("/proc/self/limits", "Max address space") - 1024 * Entry("/proc/self/status", "VmSize:", 0);
        return OperatingSystem.IsLinux()
            ? Math.Min(free, Math.Min(inContainer, addresses))
            : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    }

    /// <summary>The number that follows a label in one of Linux's tables.</summary>
    private static double Entry(string path, string label, double otherwise = double.PositiveInfinity)
    {
        try
        {
            string? line = File.Exists(path)
                ? File.ReadLines(path)
                    .FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal))
                : null;
            return double.TryParse(line?[label.Length..].Trim().Split(' ')[0], out double value)
                ? value
                : otherwise;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return otherwise;
        }
    }
}
