namespace Cche2d.Formats;

/// <summary>Reads and writes files, and turns what goes wrong into an error that names them.</summary>
internal static class Files
{
    public const string BackslashAdvice =
        "Between double quotes a backslash starts an escape, so write a path with forward slashes";

    private const string EscapedPath = $"its name holds a tab or a line break. {BackslashAdvice}.";
    private const int MostBytes = 1_000_000_000;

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
            string reason = path.Any(char.IsControl) ? EscapedPath : error.Message;
            throw new InputException($"Cannot read {path.ReplaceLineEndings(" ")}: {reason}");
        }
    }

    public static ReadOnlyMemory<byte> ReadBytes(string path) => Read(path, stream => ReadAll(path, stream));

    /// <summary>The file of the same name with another extension, in either case, if there is one.</summary>
    public static string? Beside(string path, string extension)
    {
        string[] spellings = [extension, extension.ToUpperInvariant()];
        return spellings.Select(each => Path.ChangeExtension(path, each)).FirstOrDefault(File.Exists);
    }

    /// <summary>A pipe does not tell its length, and a device may have no end.</summary>
    private static ReadOnlyMemory<byte> ReadAll(string path, Stream stream)
    {
        long length = stream.CanSeek ? Math.Min(stream.Length, MostBytes) : 0;
        Memory.Require(4.0 * length, $"Reading {path}");
        using var bytes = new MemoryStream((int)length);
        byte[] block = new byte[1 << 16];
        int count = stream.Read(block);
        while (count > 0)
        {
            if (bytes.Length + count > MostBytes)
            {
                throw new InputException($"{path}: it is larger than 1 GB.");
            }

            bytes.Write(block, 0, count);
            count = stream.Read(block);
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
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
