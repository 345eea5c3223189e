namespace Cche2d;

/// <summary>Errors for names that are not known, with the nearest one that is.</summary>
internal static class Names
{
    public static InputException Unknown(
        string kind,
        string name,
        IReadOnlyCollection<string> known,
        string? setting = null
    )
    {
        string shown = name.Length > 60 ? name[..60] + "…" : name;
        if (known.Count == 0)
        {
            return new($"Unknown {kind} '{shown}': there are none.") { Setting = setting };
        }

        string nearest = known.MinBy(candidate => Distance(shown, candidate))!;
        string hint =
            Distance(shown, nearest) <= Math.Max(2, nearest.Length / 3) ? $" Did you mean '{nearest}'?" : "";
        return new($"Unknown {kind} '{shown}'.{hint} Choose from: {string.Join(", ", known)}.")
        {
            Setting = setting,
        };
    }

    /// <summary>Users' text in quotes, on one line and of bounded length.</summary>
    public static string Quote(string text) =>
        $"'{(text.Length > 60 ? text[..60] + "…" : text).ReplaceLineEndings(" ")}'";

    /// <summary>Levenshtein's edit distance, ignoring case.</summary>
    private static int Distance(string a, string b)
    {
        int[] costs = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = costs[0]++;
            for (int n = 1; n <= b.Length; n++)
            {
                int replace =
                    diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(b[n - 1]) ? 0 : 1);
                diagonal = costs[n];
                costs[n] = Math.Min(replace, Math.Min(costs[n], costs[n - 1]) + 1);
            }
        }

        return costs[^1];
    }
}
