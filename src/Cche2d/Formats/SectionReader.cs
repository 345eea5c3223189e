using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace Cche2d.Formats;

/// <summary>Checks a whole checkpoint first, and then gives its sections by name.</summary>
internal sealed class SectionReader
{
    private const int HeadBytes = 12;
    private const int ChecksumBytes = 8;
    private const int SectionHeadBytes = 16;
    private const int LongestName = 256;

    private readonly Stream stream;
    private readonly string source;
    private readonly Dictionary<string, (long Start, long Bytes)> sections = [];

    /// <param name="source">What errors call the data.</param>
    public SectionReader(Stream stream, string source)
    {
        this.stream = stream;
        this.source = source;
        Span<byte> head = stackalloc byte[HeadBytes];
        int headBytes = stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false);
        if (headBytes < HeadBytes || !head.StartsWith(CheckpointFile.Signature))
        {
            throw new InputException($"{source} is not a cche2d checkpoint, or its start is damaged.");
        }

        Version = BinaryPrimitives.ReadUInt32LittleEndian(head[8..]);
        if (Version > CheckpointFile.Version)
        {
            throw new InputException(
                $"{source} has checkpoint format version {Version}, "
                    + $"which is newer than the {CheckpointFile.Version} that this cche2d reads. "
                    + "Upgrade cche2d; if it was not written by a newer one, it is damaged."
            );
        }

        VerifyChecksum();
        FindSections();
    }

    /// <summary>Of the format.</summary>
    public uint Version { get; }

    public bool Has(string name) => sections.ContainsKey(name);

    /// <param name="count">How many values there must be; null for any number.</param>
    public T[] Read<T>(string name, long? count = null)
        where T : unmanaged
    {
        int size = Unsafe.SizeOf<T>();
        bool isPresent = sections.TryGetValue(name, out var section);
        long expectedBytes = (count ?? section.Bytes / size) * size;
        if (!isPresent || section.Bytes != expectedBytes || section.Bytes > int.MaxValue)
        {
            throw Damaged($"its section '{name}' is missing or has the wrong size");
        }

        return ReadAt<T>(section.Start, (int)(section.Bytes / size));
    }

    public InputException Damaged(string how) => new($"{source} is damaged: {how}.");

    private T[] ReadAt<T>(long position, int count)
        where T : unmanaged
    {
        var values = new T[count];
        stream.Position = position;
        stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private void VerifyChecksum()
    {
        var checksum = new Crc64();
        long end = stream.Length - ChecksumBytes;
        byte[] buffer = new byte[1 << 16];
        stream.Position = 0;
        while (stream.Position < end)
        {
            var block = buffer.AsSpan(0, (int)Math.Min(buffer.Length, end - stream.Position));
            stream.ReadExactly(block);
            checksum.Append(block);
        }

        if (end < HeadBytes || ReadAt<ulong>(end, count: 1)[0] != checksum.GetCurrentHashAsUInt64())
        {
            throw Damaged("its checksum does not match, so it was cut short or changed");
        }
    }

    private void FindSections()
    {
        const string Fault = "its sections do not add up";
        long end = stream.Length - ChecksumBytes;
        long position = HeadBytes;
        while (position < end)
        {
            long room = end - position - SectionHeadBytes;
            if (room < 0)
            {
                throw Damaged(Fault);
            }

            long[] head = ReadAt<long>(position, count: 2);
            long nameBytes = head[0];
            long bytes = head[1];
            if (nameBytes is <= 0 or > LongestName || bytes < 0 || bytes > room - nameBytes)
            {
                throw Damaged(Fault);
            }

            position += SectionHeadBytes;
            string name = Encoding.UTF8.GetString(ReadAt<byte>(position, (int)nameBytes));
            position += nameBytes;
            sections[name] = (position, bytes);
            position += bytes;
        }
    }
}
