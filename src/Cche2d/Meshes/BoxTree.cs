namespace Cche2d.Meshes;

/// <summary>
/// Boxes round the halves of something, and round their halves, to find its parts near a place.
/// </summary>
internal sealed class BoxTree<TPart>
{
    /// <summary>Each node is followed by those within it, up to its End.</summary>
    private readonly (Extent Box, int End, TPart Part)[] nodes;

    /// <param name="halve">Null for a part that is small enough: a leaf.</param>
    /// <param name="enclose">The box round a leaf; null if it is empty.</param>
    public BoxTree(TPart whole, Func<TPart, (TPart, TPart)?> halve, Func<TPart, Extent?> enclose)
    {
        List<(Extent Box, int End, TPart Part)> found = [];
        Add(whole);
        nodes = [.. found];

        Extent? Add(TPart part)
        {
            int place = found.Count;
            found.Add(default);
            var box = halve(part) is var (first, second) ? Extent.Of(Add(first), Add(second)) : enclose(part);
            if (box is null)
            {
                found.RemoveAt(place);
            }
            else
            {
                found[place] = (box.Value, found.Count, part);
            }

            return box;
        }
    }

    /// <summary>
    /// In order, the leaves whose boxes pass a test. A box must pass if one within it does.
    /// </summary>
    public IEnumerable<TPart> Leaves(Func<Extent, bool> passes)
    {
        int n = 0;
        while (n < nodes.Length)
        {
            if (!passes(nodes[n].Box))
            {
                n = nodes[n].End;
                continue;
            }

            if (nodes[n].End == n + 1)
            {
                yield return nodes[n].Part;
            }

            n++;
        }
    }
}
