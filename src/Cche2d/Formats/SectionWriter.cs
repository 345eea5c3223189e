using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace Cche2d.Formats;

/// <summary>Writes a <see cref="CheckpointFile"/>, one section after another.</summary>
internal sealed class SectionWriter
{
    private readonly Stream stream;
    private readonly Crc64 checksum = new();

    public SectionWriter(Stream stream)
    {
        this.stream = stream;
        Append(CheckpointFile.Signature);
        Append([CheckpointFile.Version]);
    }

    public void Write<T>(string name, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        byte[] label = Encoding.UTF8.GetBytes(name);
        Append([label.Length, (long)values.Length * Unsafe.SizeOf<T>()]);
        Append<byte>(label);
        Append(values);
    }

    public void Finish() => Append([checksum.GetCurrentHashAsUInt64()]);

    private void Append<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        checksum.Append(bytes);
        stream.Write(bytes);
    }
}
