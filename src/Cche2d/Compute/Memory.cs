namespace Cche2d.Compute;

/// <summary>
/// Refuses what would not fit. A system that overcommits grants any request, and kills the process when it is
/// used.
/// </summary>
internal static class Memory
{
    /// <summary>Smaller requests are not worth the asking.</summary>
    private const double Trivial = 32e6;

    public static void Require(double bytes, string purpose)
    {
        double available = bytes > Trivial ? Available() : double.PositiveInfinity;
        if (bytes > available)
        {
            throw new InputException(
                $"{purpose} needs about {bytes / 1e9:0.0#} GB of memory, "
                    + $"but {Math.Max(available, 0) / 1e9:0.0#} GB is available. "
                    + "Use a smaller mesh, or close other models."
            );
        }
    }

    /// <summary>
    /// Gives the system back what a set-up with arrays of this size has left behind. Steps allocate nothing,
    /// so no collection would follow.
    /// </summary>
    public static void ReturnGarbage(double arrayBytes)
    {
        if (arrayBytes > Trivial / 16)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <summary>
    /// The least of what the machine, the container and the limit on address space leave (bytes).
    /// </summary>
    private static double Available()
    {
        if (!OperatingSystem.IsLinux())
        {
            return GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        }

        double free = 1024 * (Entry("/proc/meminfo", "MemAvailable:") + Entry("/proc/meminfo", "SwapFree:"));
        double inCgroup2 = LeftInCgroup("/sys/fs/cgroup", "memory.max", "anon ");
        double inCgroup1 = LeftInCgroup("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ");
        double inContainer = Math.Min(inCgroup2, inCgroup1);
        double mapped = 1024 * Entry("/proc/self/status", "VmSize:", otherwise: 0);
        double addresses = Entry("/proc/self/limits", "Max address space") - mapped;
        return Math.Min(free, Math.Min(inContainer, addresses));
    }

    private static double LeftInCgroup(string folder, string limitFile, string usedLabel) =>
        Entry($"{folder}/{limitFile}", label: "") - Entry($"{folder}/memory.stat", usedLabel, otherwise: 0);

    /// <summary>The number that follows a label in one of Linux's tables.</summary>
    private static double Entry(string path, string label, double otherwise = double.PositiveInfinity)
    {
        try
        {
            var lines = File.Exists(path) ? File.ReadLines(path) : [];
            string? line = lines.FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal));
            string? word = line?[label.Length..].Trim().Split(' ')[0];
            return double.TryParse(word, out double value) ? value : otherwise;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return otherwise;
        }
    }
}
