using System.Collections.Concurrent;
using Cche2d.Meshes;
using Cche2d.Simulation;

namespace Cche2d.Native;

/// <summary>A handle that is null, freed, made up or in use by another thread.</summary>
internal sealed class HandleException(string message) : Exception(message);

/// <summary>
/// Handles are serial numbers that are never used twice, not addresses, so a bad one is always
/// recognised. Meshes are immutable and may be shared; a model serves one call at a time.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, Mesh> Meshes = new();
    private static readonly ConcurrentDictionary<nint, Entry> Models = new();
    private static long lastHandle = 0x2D0000;

    public static nint Add(Mesh mesh) => Add(Meshes, mesh);

    public static nint Add(Model model) => Add(Models, new Entry(model));

    public static Mesh GetMesh(nint handle) => Meshes.TryGetValue(handle, out var mesh) ? mesh : throw Invalid("mesh", handle);

    public static void FreeMesh(nint handle)
    {
        if (!Meshes.TryRemove(handle, out _))
        {
            throw Invalid("mesh", handle);
        }
    }

    public static Lease Borrow(nint handle)
    {
        if (!Models.TryGetValue(handle, out var entry))
        {
            throw Invalid("model", handle);
        }

        return Interlocked.Exchange(ref entry.Busy, true) ? throw new HandleException("The model is busy in another thread.") : new(entry);
    }

    /// <summary>The lease is never returned, so a racing call finds the model busy and not freed memory.</summary>
    public static void FreeModel(nint handle)
    {
        var model = Borrow(handle).Model;
        Models.TryRemove(handle, out _);
        model.Dispose();
    }

    private static nint Add<T>(ConcurrentDictionary<nint, T> table, T item)
    {
        nint handle = (nint)Interlocked.Increment(ref lastHandle);
        table[handle] = item;
        return handle;
    }

    private static HandleException Invalid(string kind, nint handle) =>
        new(handle == 0 ? $"The {kind} handle is null." : $"The {kind} has been closed, or the handle is not a {kind}'s.");

    /// <summary>Sole use of a model, until disposed.</summary>
    internal readonly ref struct Lease(Entry entry)
    {
        public Model Model => entry.Model;

        public void Dispose() => Volatile.Write(ref entry.Busy, false);
    }

    internal sealed class Entry(Model model)
    {
        public readonly Model Model = model;
        public bool Busy;
    }
}
