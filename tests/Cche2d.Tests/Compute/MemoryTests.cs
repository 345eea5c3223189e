namespace Cche2d.Tests.Compute;

[Platform("Linux")]
internal sealed class MemoryTests
{
    /// <param name="groups">As in /proc/self/cgroup.</param>
    /// <param name="branch">The part of the hierarchy that is mounted.</param>
    /// <param name="files">Paths and their contents, in turn. Each tree leaves 400 bytes.</param>
    [TestCase("0::/", "/", "memory.max", "400")]
    [TestCase("0::/job/step", "/", "job/step/memory.max", "400", "job/memory.max", "900")]
    [TestCase("0::/job/step", "/", "job/step/memory.max", "max", "job/memory.max", "400")]
    [TestCase("0::/job/step", "/", "job/memory.max", "900", "job/memory.stat", "file 70\nanon 500")]
    [TestCase("0::/box/job", "/box", "job/memory.max", "400")]
    [TestCase("3:cpu:/other\n2:memory:/job\n0::/", "/", "memory/job/memory.limit_in_bytes", "400")]
    public void TheOwnGroupAndAllAboveItBind(string groups, string branch, params string[] files)
    {
        var root = Directory.CreateTempSubdirectory();
        try
        {
            Write("proc/self/cgroup", groups);
            Write("proc/self/mountinfo", $"9 1 0:5 {branch} /sys/fs/cgroup rw - cgroup2 none rw");
            Write("sys/fs/cgroup/other/memory.max", "1");
            foreach (string[] file in files.Chunk(2))
            {
                Write($"sys/fs/cgroup/{file[0]}", file[1]);
            }

            Assert.That(Memory.LeftInCgroups(root.FullName), Is.EqualTo(400));
        }
        finally
        {
            root.Delete(recursive: true);
        }

        void Write(string name, string text)
        {
            var file = new FileInfo(Path.Join(root.FullName, name));
            file.Directory!.Create();
            File.WriteAllText(file.FullName, text + "\n");
        }
    }
}
