namespace Cche2d.Meshes.Subgrid;

/// <summary>
/// Stands for many heights by a few layers, each at the mean of a group. Groups are split where that most
/// lowers the scatter of √height, so the low ground, which is wet most often, is the best resolved.
/// </summary>
internal sealed class LayerFit(int mostHeights)
{
    public const int Layers = 5;

    /// <summary>Of the first n values of √height.</summary>
    private readonly double[] sums = new double[mostHeights + 1];

    /// <summary>Each group's mean and size, lowest first. A group that is not needed has no members.</summary>
    /// <param name="heights">In rising order; at least one.</param>
    public void Fit(ReadOnlySpan<double> heights, Span<double> means, Span<int> counts)
    {
        for (int n = 0; n < heights.Length; n++)
        {
            sums[n + 1] = sums[n] + Math.Sqrt(heights[n] - heights[0]);
        }

        Span<int> ends = stackalloc int[Layers + 1];
        ends.Fill(heights.Length);
        ends[0] = 0;
        for (int groups = 1; groups < Layers; groups++)
        {
            (double Gain, int Place) best = (0, heights.Length);
            for (int group = 0; group < groups; group++)
            {
                var split = BestSplit(heights, ends[group], ends[group + 1]);
                best = split.Gain > best.Gain ? split : best;
            }

            ends[^1] = best.Place;
            ends.Sort();
        }

        for (int layer = 0; layer < Layers; layer++)
        {
            double sum = 0;
            foreach (double height in heights[ends[layer]..ends[layer + 1]])
            {
                sum += height - heights[0];
            }

            counts[layer] = ends[layer + 1] - ends[layer];
            means[layer] = counts[layer] > 0 ? heights[0] + sum / counts[layer] : heights[^1];
        }
    }

    private (double Gain, int Place) BestSplit(ReadOnlySpan<double> heights, int first, int end)
    {
        (double Gain, int Place) best = default;
        for (int place = first + 1; place < end; place++)
        {
            if (heights[place] > heights[place - 1])
            {
                double below = place - first;
                double above = end - place;
                double gap = below * (sums[end] - sums[place]) - above * (sums[place] - sums[first]);
                double gain = gap * gap / (below * above * (end - first));
                best = gain > best.Gain ? (gain, place) : best;
            }
        }

        return best;
    }
}
