namespace Cche2d.Formats;

/// <summary>The container of a checkpoint: a signature, a version, named sections and a CRC-64. See docs/checkpoints.md.</summary>
internal static class CheckpointFile
{
    public const uint Version = 1;

    public static ReadOnlySpan<byte> Signature => "CCHE2DCK"u8;

    /// <summary>Writes beside the path and then renames, so the path holds the old file or the new one, never a part.</summary>
    public static void WriteAtomically(string path, Action<Stream> write)
    {
        string partial = $"{path}.{Path.GetRandomFileName()}.partial";
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw new InputException($"Cannot write {path}: {error.Message.Replace(partial, path, StringComparison.Ordinal)}");
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    public static T Read<T>(string path, Func<Stream, T> read)
    {
        try
        {
            using var stream = File.OpenRead(path);
            return read(stream);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw new InputException($"Cannot read {path}: {error.Message}");
        }
    }

    private static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;
}
