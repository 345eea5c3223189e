namespace Cche2d.Formats;

/// <summary>Reads and writes files, and turns what goes wrong into an error that names them.</summary>
internal static class Files
{
    public const string BackslashAdvice =
        "Between double quotes a backslash starts an escape, so write a path with forward slashes";

    private const string EscapedPath = $"its name holds a tab or a line break. {BackslashAdvice}.";
    private const int MostBytes = 1_000_000_000;
    private const int MostLinks = 40;

    // A spreadsheet may have the file open.
    private const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;

    /// <summary>
    /// Writes beside the path and then renames, so the path holds the old file or the new one, never a part.
    /// A link stays a link, and a file keeps its permissions.
    /// </summary>
    public static void WriteAtomically(string path, Action<Stream> write)
    {
        string? draft = null;
        try
        {
            string target = FollowLinks(Path.GetFullPath(path), MostLinks);
            CheckReplaceable(target);
            draft = Path.Join(Path.GetDirectoryName(target), $"cche2d-{Path.GetRandomFileName()}.partial");
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (IsFileError(error))
        {
            string reason = draft is null
                ? error.Message
                : error.Message.Replace(draft, path, StringComparison.Ordinal);
            throw new InputException($"Cannot write {path}: {reason}");
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>Folders come first, since ".." in a link starts from where the link really is.</summary>
    private static string FollowLinks(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = FollowLinks(parent, linksLeft);
        var file = new FileInfo(Path.Join(folder, Path.GetFileName(path)));
        if (file.LinkTarget is not { } link)
        {
            return file.FullName;
        }

        return linksLeft > 0
            ? FollowLinks(Path.GetFullPath(link, folder), linksLeft - 1)
            : throw new IOException("its links go round in a circle.");
    }

    /// <summary>A rename would also replace a read-only file, a pipe or a device.</summary>
    private static void CheckReplaceable(string path)
    {
        if (Directory.Exists(path))
        {
            throw new IOException("it is a folder.");
        }

        if (File.Exists(path))
        {
            using var old = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, Sharing);
            if (!old.CanSeek)
            {
                throw new IOException("it is a pipe or a device.");
            }

            if (old.Length == 0)
            {
                old.SetLength(0); // Only a device refuses this.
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

            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, Sharing);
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
