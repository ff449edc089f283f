# ISDF (2008), Annex B, example 1 of the French edition.
# Credit: International Council on Archives (ICA); supplied by the Direction des Archives de France.
# Narrative text is a model-written summary.
functions:
  - identifier: FR/DAF/0000000004
    type: Fonction
    authorised_name: Police de l'eau
    parallel_names@ja: 水の警察
    other_names:
      - Police de l'eau et de la pêche
      - Police de l'eau et des milieux aquatiques
    dates: "1789-..."
    description: >-
      Contrôle public exercé sur l'eau pour prévenir pollutions et crues, surveiller les ouvrages
      qui gênent le courant, préserver zones humides et vie aquatique, et arbitrer entre les
      usagers.
    history: >-
      Face à l'essor de l'industrie, l'État soumet les usages de l'eau à autorisation par la loi du
      8 avril 1898. Le champ s'élargit aux eaux usées en 1964 et aux installations classées (ICPE)
      en 1976. Depuis la loi du 3 janvier 1992, toutes les eaux sont couvertes et l'accent porte sur
      l'équilibre des milieux et la qualité de l'eau.
    legislation:
      - >-
        Loi n° 64-1245 du 16 décembre 1964 relative au régime et à la répartition des eaux et à la
        lutte contre leur pollution
      - Loi n° 92-3 du 3 janvier 1992 dite « loi sur l'eau »
      - Loi n° 95-101 du 2 février 1995 relative au renforcement de la protection de l'environnement
      - >-
        Loi n° 2004-338 du 21 avril 2004 portant transposition de la directive 2000/60/CE du 23
        octobre 2000
    institution:
      - FR/DAF
      - Direction des Archives de France
    rules:
      - >-
        ISDF – Norme internationale pour la description des fonctions, 1re éd., Conseil
        international des Archives, 2008
    status: Notice validée
    level_of_detail: Notice complète
    maintenance_dates:
      - "2006-09-30"
    language: fre
    script: latn
    sources:
      - >-
        Vie publique, www.vie-publique.fr/politiques-publiques/politique-eau/index/ (consulté le 30
        septembre 2006)
      - >-
        Ministère de l'écologie et du développement durable,
        www.ecologie.gouv.fr/article.php3?id_article=40 (consulté le 30 septembre 2006)
      - Eaufrance, www.eaufrance.fr/ (consulté le 30 septembre 2006)
    maintenance_notes: >-
      Rédaction : Direction des Archives de France.
    relationships:
      # The standard says "Relation hiérarchique"; its note gives the direction.
      - relation: part of
        target_name: Protection de l'environnement
        target_type: Fonction
      - relation: performed by
        target_name: Préfectures
        target_type: Corporate body
        description: >-
          Le préfet détient ce pouvoir à l'échelon départemental et l'exerce avec l'aide des
          services locaux de l'État.
      - relation: performed by
        target_name: Directions départementales de l'Agriculture et de la Forêt (DDAF)
        target_type: Corporate body
        description: >-
          Accordent les autorisations, mènent les procédures liées à la propriété et vérifient que
          les règles sont suivies.
      - relation: performed by
        target_name: Directions départementales des Affaires Sanitaires et Sociales (DDASS)
        target_type: Corporate body
        description: >-
          Suivent l'état sanitaire des eaux, celles de baignade et de loisir en particulier.
      - relation: performed by
        target_name: Mission interservices de l'eau (MISE)
        target_type: Corporate body
        description: >-
          Instance commune aux services de l'État qui s'occupent de l'eau dans un département.
      - relation: documented by
        target_identifier: FRAD063/1269 W
        target_name: >-
          Bordereau de versement de la direction départementale de l'agriculture et de la forêt du
          Puy-de-Dôme
        description: >-
          Montre comment une DDAF exerçait cette police.
        dates: "1957-1965"
