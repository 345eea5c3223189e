namespace Cche2d.Formats;

/// <summary>Reads and writes files, and turns what goes wrong into an error that names them.</summary>
internal static class Files
{
    /// <summary>
    /// Writes beside the path and then renames, so the path holds the old file or the new one, never a part.
    /// </summary>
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
            string reason = error.Message.Replace(partial, path, StringComparison.Ordinal);
            throw new InputException($"Cannot write {path}: {reason}");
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
            if (Directory.Exists(path))
            {
                throw new InputException($"Cannot read {path}: it is a folder.");
            }

            // A spreadsheet may have the file open.
            var sharing = FileShare.ReadWrite | FileShare.Delete;
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, sharing);
            return read(stream);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw new InputException($"Cannot read {path}: {error.Message}");
        }
    }

    private static bool IsFileError(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    public static bool Has(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>A path from a folder. One that was written on Windows works anywhere.</summary>
    public static string Within(string folder, string path)
    {
        string asWritten = Path.Combine(folder, path);
        if (OperatingSystem.IsWindows() || File.Exists(asWritten))
        {
            return asWritten;
        }

        return Path.Combine(folder, path.Replace('\\', '/'));
    }
}
