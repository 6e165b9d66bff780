"""What a result tells its reader."""


def says(result, words):
    return any(words in reason for reason in result.verdict.reasons)
