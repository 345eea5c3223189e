namespace Cche2d.Compute;

/// <summary>
/// Refuses what would not fit. A system that overcommits grants any request, and kills the process when it is
/// used.
/// </summary>
internal static class Memory
{
    /// <summary>Smaller requests are not worth the asking.</summary>
    private const double Trivial = 32e6;

    public static void Require(double bytes, string purpose, string remedy = "Use a smaller mesh")
    {
        double available = bytes > Trivial ? Available() : double.PositiveInfinity;
        if (bytes > available)
        {
            throw new InputException(
                $"{purpose} needs about {bytes / 1e9:0.0#} GB of memory, "
                    + $"but {Math.Max(available, 0) / 1e9:0.0#} GB is available. "
                    + $"{remedy}, or close other models."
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
    /// The least of what the machine, the control groups and the limit on address space leave (bytes).
    /// </summary>
    public static double Available()
    {
        if (!OperatingSystem.IsLinux())
        {
            return GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        }

        double free = 1024 * (Entry("/proc/meminfo", "MemAvailable:") + Entry("/proc/meminfo", "SwapFree:"));
        double mapped = 1024 * Entry("/proc/self/status", "VmSize:", otherwise: 0);
        double addresses = Entry("/proc/self/limits", "Max address space") - mapped;
        return Math.Min(Math.Min(free, addresses), LeftInCgroups(root: ""));
    }

    /// <param name="root">The folder that stands for "/"; empty but in tests.</param>
    public static double LeftInCgroups(string root) =>
        Math.Min(
            LeftInHierarchy(root, controller: "", "memory.max", "anon "),
            LeftInHierarchy(root, controller: "memory", "memory.limit_in_bytes", "total_rss ")
        );

    /// <summary>
    /// The limit of the process's own group binds, and so does that of each above it. A container limits the top
    /// one, and Slurm or systemd one further down.
    /// </summary>
    /// <param name="controller">Names a hierarchy of version 1; empty for that of version 2.</param>
    private static double LeftInHierarchy(string root, string controller, string limitFile, string usedLabel)
    {
        string mount = Path.Join("/sys/fs/cgroup", controller);
        string[] steps = OwnGroup(root, controller, mount).Split('/', StringSplitOptions.RemoveEmptyEntries);
        var folders = Enumerable
            .Range(0, steps.Length + 1)
            .Select(n => Path.Join([root + mount, .. steps[..n]]));
        return folders.Min(folder =>
            Entry($"{folder}/{limitFile}", label: "")
            - Entry($"{folder}/memory.stat", usedLabel, otherwise: 0)
        );
    }

    /// <summary>
    /// Its path from the mount, which in a container may show only a branch of the hierarchy.
    /// </summary>
    private static string OwnGroup(string root, string controller, string mount)
    {
        var groups =
            from line in Lines($"{root}/proc/self/cgroup")
            let parts = line.Split(':', count: 3)
            where parts.Length == 3 && parts[1].Split(',').Contains(controller)
            select parts[2];
        var branches =
            from line in Lines($"{root}/proc/self/mountinfo")
            let parts = line.Split(' ')
            where parts.Length > 4 && parts[4] == mount
            select parts[3];
        return Path.GetRelativePath(branches.LastOrDefault("/"), groups.FirstOrDefault("/"));
    }

    /// <summary>The number that follows a label in one of Linux's tables.</summary>
    private static double Entry(string path, string label, double otherwise = double.PositiveInfinity)
    {
        string? line = Array.Find(Lines(path), line => line.StartsWith(label, StringComparison.Ordinal));
        string? word = line?[label.Length..].Trim().Split(' ')[0];
        return double.TryParse(word, out double value) ? value : otherwise;
    }

    /// <summary>None if the file cannot be read.</summary>
    private static string[] Lines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
