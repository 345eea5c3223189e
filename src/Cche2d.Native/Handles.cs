using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Cche2d.Coupling;
using Cche2d.Meshes;
using Cche2d.Simulation;

namespace Cche2d.Native;

/// <summary>A handle that is null, freed, made up or in use by another thread.</summary>
internal sealed class HandleException(string message) : Exception(message);

/// <summary>
/// Handles are serial numbers that are never used twice, not addresses, so a bad one is always
/// recognised. Meshes and data are immutable and may be shared; a model serves one call at a time.
/// </summary>
internal static partial class Handles
{
    private static readonly ConcurrentDictionary<nint, Entry> Entries = new();
    private static readonly int Owner = ProcessId();

    /// <summary>
    /// Seeded by the process, so that a handle from before a fork means nothing to a library loaded after it.
    /// </summary>
    private static long lastHandle = ((long)Owner << 32) + 0x2D0000;

    /// <summary>
    /// The runtime's threads and locks do not survive a fork, so a child could hang in them.
    /// </summary>
    public static void RequireOwnProcess()
    {
        if (ProcessId() != Owner)
        {
            throw new HandleException(
                "cche2d was started before this process was forked, and cannot run in the child. "
                    + "Use spawn (or fork and exec), or fork before the first call."
            );
        }
    }

    public static nint Add(object item)
    {
        nint handle = (nint)Interlocked.Increment(ref lastHandle);
        Entries[handle] = new Entry(item);
        return handle;
    }

    public static T Get<T>(nint handle) => (T)Find<T>(handle).Item;

    public static Lease<T> Borrow<T>(nint handle)
    {
        var entry = Find<T>(handle);
        bool wasBusy = Interlocked.Exchange(ref entry.Busy, true);
        if (wasBusy)
        {
            throw new HandleException($"The {Kind<T>()} is busy in another thread.");
        }

        return new Lease<T>(entry);
    }

    public static Lease<Model> Borrow(nint handle) => Borrow<Model>(handle);

    /// <summary>
    /// The lease is never returned, so a racing call finds the item busy and not freed memory.
    /// </summary>
    public static void Free<T>(nint handle)
    {
        var item = Borrow<T>(handle).Item;
        Entries.TryRemove(handle, out _);
        (item as IDisposable)?.Dispose();
    }

    private static string Kind<T>() =>
        typeof(T) == typeof(Mesh) ? "mesh"
        : typeof(T) == typeof(DataFile) ? "data"
        : "model";

    private static Entry Find<T>(nint handle)
    {
        RequireOwnProcess();
        if (Entries.TryGetValue(handle, out var entry) && entry.Item is T)
        {
            return entry;
        }

        string kind = Kind<T>();
        if (handle != 0)
        {
            throw new HandleException($"The {kind} has been closed, or the handle is not that of a {kind}.");
        }

        if (typeof(T) == typeof(CoupledModel))
        {
            throw new HandleException("The model is not initialized, or has been finalized.");
        }

        throw new HandleException($"The {kind} handle is null.");
    }

    private static int ProcessId() => OperatingSystem.IsWindows() ? 0 : GetProcessId();

    [LibraryImport("libc", EntryPoint = "getpid")]
    private static partial int GetProcessId();

    /// <summary>Sole use of an item, until disposed.</summary>
    internal readonly ref struct Lease<T>(Entry entry)
    {
        public T Item => (T)entry.Item;

        public void Dispose() => Volatile.Write(ref entry.Busy, false);
    }

    internal sealed class Entry(object item)
    {
        public readonly object Item = item;
        public bool Busy;
    }
}
