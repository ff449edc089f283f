# ISDF (2008), Annex B, example 5 of the French edition.
# Credit: International Council on Archives (ICA); supplied by Glasgow University Archive Services.
# Narrative text is a model-written summary.
functions:
  - identifier: F1-0634-4
    type: Activity
    authorised_name: Corporate body management, Fraser Sons & Co Ltd
    parallel_names@ja: 団体管理、フレーザー・サンズ株式会社
    dates: "1909 - 1947"
    description: >-
      Running the affairs of the shareholders as a body, above all their meetings.
    history: >-
      Under the articles of 1909 the shareholders met yearly; the board, or holders of a tenth of
      the capital, could have further meetings called. Seven to twenty-one days' notice was due, and
      two members made a quorum. Meetings dealt with reports, accounts, dividends and the election
      of directors and auditors. The secretary wrote the minutes, kept them at 12 Buchanan Street,
      Glasgow, and listed the members and their holdings.
    legislation:
      - Joint Stock Companies Act, 1856
      - Companies Act, 1862
      - Companies Act, 1900
      - Companies Act, 1907
      - Companies (Consolidation) Act, 1908
      - Companies Act, 1928
      - Companies Act, 1929
      - Companies Act, 1947
    institution:
      - University of Glasgow
    rules:
      - >-
        ISDF – International Standard for Describing Functions, 1st ed., International Council on
        Archives, 2008
    status: Final
    level_of_detail: Full
    maintenance_dates:
      - Created October 2007
    language: eng
    script: latn
    sources:
      - Fraser Sons & Co Ltd memorandum and articles of association, 1909
      - Tovey, P. (ed.), Pitman's Dictionary of Secretarial Law and Practice (London, 1930)
      - >-
        Secretarial Practice. The Manual of the Chartered Institute of Secretaries of Joint Stock
        Companies and Other Public Bodies (Cambridge, 1951)
    maintenance_notes: >-
      Written at Glasgow University Archive Services.
    relationships:
      - relation: Hierarchical
        target_identifier: F1-0634
        target_name: Governance, Fraser Sons & Co Ltd
        target_type: Function
        dates: "1909 - 1947"
      - relation: performed by
        target_identifier: C0634
        target_name: Fraser Sons & Co Ltd
        target_type: Corporate body
        dates: "1909 - 1947"
      - relation: performed by
        target_identifier: C2571
        target_name: Fraser Sons & Co Ltd | Board of Directors
        target_type: Corporate body
        dates: "1909 - 1947"
      - relation: performed by
        target_identifier: C2572
        target_name: Fraser Sons & Co Ltd | Secretary
        target_type: Corporate body
        description: >-
          Summoned the shareholders and looked after the minute books.
        dates: "1909 - 1947"
      - relation: documented by
        target_identifier: GB 0248 FRAS 1
        target_name: Memorandum and articles of association
        description: >-
          Sets the rules for shareholders' meetings.
        # Slip kept: open-ended (so the Japanese edition), although the function ends in 1947.
        dates: "1909-..."
      - relation: documented by
        target_identifier: GB 0248 FRAS 2
        target_name: Minutes of meetings of board of directors and shareholders
        dates: "1909 - 1947"
      - relation: documented by
        target_identifier: GB 0248 FRAS 6
        target_name: Combined register
        # Slip kept: ends after the function (1947).
        dates: "1909 - 1948"
