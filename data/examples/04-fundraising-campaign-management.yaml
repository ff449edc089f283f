# ISDF (2008), Annex B, example 4 of the French edition.
# Credit: International Council on Archives (ICA); supplied by Glasgow University Archive Services.
# Narrative text is a model-written summary.
functions:
  # Slip kept: numbered under F013, although its parent is C0740-F028.
  - identifier: C0740-F013-006
    type: Activity
    authorised_name: Fundraising campaign management, University of Glasgow
    parallel_names@ja: 資金調達キャンペーン管理、グラスゴー大学
    dates: "1984- ..."
    description: >-
      Planning and running the University's appeals for money, and judging how well they worked.
    history: >-
      Bequests had always come in, but the University only began to seek gifts in 1984, through the
      University of Glasgow Trust. A campaign for its 550th anniversary (2001) opened in March 1990
      under the Development Campaign Office, which gave way to the Development and Alumni Office in
      1998. In 2000 the Trust's assets passed to a new Chancellor's Fund, whose Advisory Board
      decided the awards.
    institution:
      - University of Glasgow
    rules:
      - >-
        ISDF – International Standard for Describing Functions, 1st ed., International Council on
        Archives, 2008
    status: Final
    level_of_detail: Full
    maintenance_dates:
      - Created October 2006
      - Revised October 2007
    language: eng
    script: latn
    sources:
      - University of Glasgow Court minutes
      - University of Glasgow website (www.gla.ac.uk)
    maintenance_notes: >-
      Written, and later updated, at Glasgow University Archive Services.
    relationships:
      - relation: Hierarchical
        target_identifier: C0740-F028
        target_name: Fundraising, University of Glasgow
        target_type: Function
        dates: "1984-..."
      - relation: Associative
        # Slip kept: accounting is numbered under F028, which is Fundraising.
        target_identifier: C0740-F028-007
        target_name: Financial accounting, University of Glasgow
        target_type: Activity
        description: >-
          The money raised went through the University's accounts.
        dates: "1984-..."
      - relation: performed by
        target_identifier: C0740
        target_name: University of Glasgow
        target_type: Corporate body
        dates: "1984-..."
      - relation: performed by
        target_identifier: C2579
        target_name: University of Glasgow | University Trust Office
        target_type: Corporate body
        dates: "1984 - 2000"
      - relation: performed by
        target_identifier: C2580
        target_name: University of Glasgow | Development Campaign Office
        target_type: Corporate body
        dates: "1990 - 1998"
      - relation: performed by
        target_identifier: C1851
        target_name: University of Glasgow | Development and Alumni Office
        target_type: Corporate body
        dates: "1998-..."
      - relation: performed by
        target_identifier: C1850
        target_name: University of Glasgow | Chancellor's Fund Advisory Board
        target_type: Corporate body
        dates: "2000-..."
      - relation: documented by
        target_identifier: GB 0248 GUA IP 5/6
        target_name: Avenue
        description: >-
          The alumni magazine reported on the campaign.
        dates: "1987-..."
